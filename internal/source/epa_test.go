package source

import (
	"fmt"
	"strings"
	"testing"

	"github.com/aqtui/aqtui/internal/station"
)

// The rows here are made up, in EPA's layouts.

const (
	monitorHeader = `"State Code","County Code","Site Num","Parameter Code","POC","Latitude","Longitude","Parameter Name",`
	annualFile    = monitorHeader + `"Sample Duration","Pullutant Standard","Year","Units of Measure","Event Type","Observation Count","Valid Day Count","Arithmetic Mean","1st Max Value","98th Percentile"
"06","001","0007","44201",1,37.7,-121.8,"Ozone","1 HOUR","Ozone 1-hour 1979",2020,"Parts per million","No Events",8000,350,0.05,0.1,0.09
"06","001","0007","44201",1,37.7,-121.8,"Ozone","8-HR RUN AVG BEGIN HOUR","Ozone 8-Hour 2008",2020,"Parts per million","No Events",8000,350,0.042,0.1,0.09
"06","001","0007","44201",1,37.7,-121.8,"Ozone","8-HR RUN AVG BEGIN HOUR","Ozone 8-hour 2015",2020,"Parts per million","Events Excluded",5000,180,0.039,0.1,0.09
"06","001","0007","44201",1,37.7,-121.8,"Ozone","8-HR RUN AVG BEGIN HOUR","Ozone 8-hour 2015",2020,"Parts per million","Events Inclucded",6000,183,0.041,0.1,0.07
"06","001","0009","44201",1,37.8,-121.9,"Ozone","8-HR RUN AVG BEGIN HOUR","Ozone 8-hour 2015",2020,"Parts per million","No Events",26,1,0.03,0.03,0.03
"06","001","0007","42602",1,37.7,-121.8,"Nitrogen dioxide (NO2)","1 HOUR","NO2 1-hour 2010",2020,"Parts per billion","No Events",4392,183,16,50,40
"06","001","0007","42602",1,37.7,-121.8,"Nitrogen dioxide (NO2)","1 HOUR","NO2 Annual 1971",2020,"Parts per billion","No Events",4392,183,7,50,30
"06","001","0007","88101",3,37.7,-121.8,"PM2.5 - Local Conditions","1 HOUR","",2020,"Micrograms/cubic meter (LC)","No Events",8000,350,99,99,99
"06","001","0007","88101",3,37.7,-121.8,"PM2.5 - Local Conditions","24-HR BLK AVG","PM25 Annual 2012",2020,"Micrograms/cubic meter (LC)","Events Included",183,183,4,50,30
"06","001","0007","88502",1,37.7,-121.8,"Acceptable PM2.5","24 HOUR","",2020,"Micrograms/cubic meter (LC)","No Events",183,183,9,50,30
"39","035","0038","11101",1,41.5,-81.7,"Suspended particulate (TSP)","24 HOUR","",2019,"Micrograms/cubic meter (25 C)","No Events",60,60,50,90,80
"39","035","0038","11101",1,41.5,-81.7,"Suspended particulate (TSP)","24 HOUR","",2020,"Micrograms/cubic meter (25 C)","No Events",20,20,70,95,80
"39","035","0039","11101",1,0,0,"Suspended particulate (TSP)","24 HOUR","",2020,"Micrograms/cubic meter (25 C)","No Events",20,20,70,95,80
"39","035","0038","45201",1,41.5,-81.7,"Benzene","24 HOUR","",2020,"Parts per billion Carbon","No Events",61,61,2,9,8
`
	dailyFile = `State.Code,County.Code,Site.Num,Parameter.Code,POC,Latitude,Longitude,Parameter.Name,Sample.Duration,Pollutant.Standard,Date.Local,Units.of.Measure,Event.Type,Observation.Count,Arithmetic.Mean,X1st.Max.Value
6,1,7,44201,1,37.7,-121.8,Ozone,8-HR RUN AVG BEGIN HOUR,Ozone 8-hour 2015,2020-07-01,Parts per million,None,17,0.02,0.04
6,1,7,44201,1,37.7,-121.8,Ozone,8-HR RUN AVG BEGIN HOUR,Ozone 8-hour 2015,2020-07-02,Parts per million,Excluded,9,0.02,0.05
6,1,7,44201,1,37.7,-121.8,Ozone,8-HR RUN AVG BEGIN HOUR,Ozone 8-hour 2015,2020-07-02,Parts per million,Included,17,0.02,0.09
6,1,7,88101,3,37.7,-121.8,PM2.5,1 HOUR,,2020-07-01,Micrograms/cubic meter (LC),None,24,10.19,30
6,1,7,88101,3,37.7,-121.8,PM2.5,1 HOUR,,2020-07-03,Micrograms/cubic meter (LC),None,2,99,99
6,1,7,88101,3,37.7,-121.8,PM2.5,24-HR BLK AVG,PM25 24-hour 2012,2020-07-01,Micrograms/cubic meter (LC),None,1,10.1,10.1
6,1,7,88101,3,37.7,-121.8,PM2.5,24-HR BLK AVG,PM25 24-hour 2012,2020-07-02,Micrograms/cubic meter (LC),None,1,12.1,12.1
`
	siteTable = `"State Code","County Code","Site Number","Latitude","Longitude","Elevation","Site Established Date"` + "\n" + `"06","001","0007",37.7,-121.8,137,"1999-01-01"` + "\n"
	site      = "| 06-001-0007 CA 37.7,-121.8 "
)

// hours writes a row for each hour of a day, whose value is the hour, in thousandths.
func hours(header, row string) string {
	for h := range 24 {
		header += strings.NewReplacer("HH", fmt.Sprintf("%02d", h)).Replace(row) + "\n"
	}
	return header
}

func TestEPAsFormats(t *testing.T) {
	selecting := func(text string, s station.Selection) trial { return trial{files: []string{text}, selection: s} }
	hourly := hours(monitorHeader+`"Date Local","Time Local","Date GMT","Time GMT","Sample Measurement","Units of Measure"`+"\n",
		`"06","001","0007","44201",1,37.7,-121.8,"Ozone","2020-07-01","HH:00","2020-07-01","00:00",0.0HH,"Parts per million"`)
	eightHour := hours(monitorHeader+`"Date Local","Time Local","Sample Duration","Units of Measure","Mean Including All Data","Mean Excluding All Flagged Data","Mean Excluding Concurred Flags"`+"\n",
		`"06","001","0007","44201",1,37.7,-121.8,"Ozone","2020-07-01","HH:00","8-HR RUN AVG BEGIN HOUR","Parts per million",0.0HH,0.005,0.006`)
	reply := `{"Header":[{"status":"Success","rows":2}],"Body":[
{"state_code":"06","county_code":"001","site_number":"0007","parameter_code":"42602","poc":1,"latitude":37.7,"longitude":-121.8,"parameter":"NO2","date_local":"2020-07-01","time_local":"01:00","sample_measurement":8,"units_of_measure":"Parts per billion","sample_duration":"1 HOUR","state":"California"},
{"state_code":"06","county_code":"001","site_number":"0007","parameter_code":"42602","poc":1,"latitude":37.7,"longitude":-121.8,"parameter":"NO2","date_local":"2020-07-01","time_local":"02:00","sample_measurement":null,"units_of_measure":"Parts per billion","sample_duration":"1 HOUR","state":"California"}]}`
	download := func(id, value, tail string) trial {
		return one(`Date,` + id + `,POC,Daily Max 8-hour Ozone Concentration,UNITS,` + tail + "\n" +
			`7/1/20,` + value + `,1,0.04,ppm,44201,California,37.7,-121.8` + "\n" + `7/2/20,` + value + `,1,0.09,ppm,44201,California,37.7,-121.8` + "\n")
	}
	const twoDays = "ppb 2020-07-01 to 2020-07-02 " + site + "=65 n2 p100"
	for name, c := range map[string]struct {
		trial
		want string
	}{
		"annual ozone":        {one(annualFile).of("o3"), "ppb 2020 " + site + "=41 n183 p50 | 06-001-0009 CA 37.8,-121.9 =30 n1 p0.2732"},
		"annual, no events":   {selecting(annualFile, station.Selection{Pollutant: "44201", Events: station.DropEvents, MinObservations: 2}), "ppb 2020 " + site + "=39 n180 p49.18"},
		"annual percentile":   {selecting(annualFile, station.Selection{Pollutant: "no2", Stat: "p98"}), "ppb 2020 " + site + "=30 n4392 p50"},
		"annual NO2":          {one(annualFile).of("NO2"), "ppb 2020 " + site + "=7 n4392 p50"},
		"annual PM2.5":        {one(annualFile).of("PM2.5"), "µg/m³ 2020 " + site + "=6 n366 p100"},
		"annual, one code":    {one(annualFile).of("88101"), "µg/m³ 2020 " + site + "=4 n183 p50"},
		"annual, pooled":      {selecting(annualFile, station.Selection{Pollutant: "tsp", States: []string{"ohio"}}), "µg/m³ 2019 to 2020 | 39-035-0038 OH 41.5,-81.7 =55 n80 p10.94"},
		"annual, by name":     {one(annualFile).of("benzene"), "ppbC 2020 | 39-035-0038 OH 41.5,-81.7 =2 n61 p16.67"},
		"annual, no choice":   {selecting(annualFile, station.Selection{States: []string{"39"}}), "error: the input holds 2 pollutants; choose with --pollutant: tsp (1 station), 45201 (Benzene, 1 station)"},
		"annual, misspelt":    {one(annualFile).of("ozon"), `error: no readings are of the pollutant "ozon"; choose with --pollutant: ozone`},
		"annual, elsewhere":   {selecting(annualFile, station.Selection{Pollutant: "tsp", States: []string{"TX"}}), "error: no tsp readings are from Texas; choose with --state: OH (Ohio)"},
		"annual geomean":      {selecting(annualFile, station.Selection{Pollutant: "tsp", Stat: "geomean"}), "error: annual rows do not hold the geomean"},
		"daily ozone":         {one(dailyFile).of("ozone"), twoDays},
		"daily, no events":    {selecting(dailyFile, station.Selection{Pollutant: "ozone", Events: station.DropEvents}), "ppb 2020-07-01 to 2020-07-02 " + site + "=45 n2 p100"},
		"daily PM2.5":         {one(dailyFile).of("pm25"), "µg/m³ 2020-07-01 to 2020-07-02 " + site + "=11.1 n2 p100"},
		"daily and hourly":    {trial{files: []string{hourly, dailyFile}}.of("ozone"), twoDays},
		"hourly":              {one(hourly), "ppb 2020-07-01 " + site + "=20 n1 p100"},
		"8-hour":              {one(eightHour), "ppb 2020-07-01 " + site + "=23 n1 p100"},
		"8-hour, concurred":   {selecting(eightHour, station.Selection{Events: station.DropConcurred}), "ppb 2020-07-01 " + site + "=6 n1 p100"},
		"API":                 {one(reply), "ppb 2020-07-01 " + site + "=8 n1 p4.167"},
		"API, failed":         {one(`{"Header":[{"status":"Failed","url":"?key=secret","error":["bad state"]}],"Data":[]}`), `error: in.csv holds no data: the server answered "bad state"`},
		"API, nothing":        {one(`{"Header":[{"status":"No data matched your selection"}]}`), "error: in.csv holds no data: EPA found no data"},
		"API, over the limit": {one(`{"error":"Daily limit for account use exceeded."}`), `error: in.csv holds no data: the server answered "Daily limit`},
		"download, 2015":      {download("AQS_SITE_ID", "06-001-0007", "AQS_PARAMETER_CODE,STATE,SITE_LATITUDE,SITE_LONGITUDE"), twoDays},
		"download, 2018":      {download("Site ID", "60010007", "AQS_PARAMETER_CODE,STATE,SITE_LATITUDE,SITE_LONGITUDE"), twoDays},
		"download, 2024":      {download("Site ID", "060010007", "AQS Parameter Code,State,Site Latitude,Site Longitude"), twoDays},
		"AirNow": {one("07/01/20|060010007|Livermore|OZONE-1HR|PPB|99|1|Agency|-999|-999|37.7|-121.8|840060010007\n" +
			"07/01/20|060010007|Livermore|OZONE-8HR|PPB|40|8|Agency|37|0|37.7|-121.8|840060010007\n"), "ppb 2020-07-01 " + site + "=40 n1 p100"},
		"transactions": {one("# RD|Action Code|State Code\nRD|I|06|001|0007|88101|1|7|105|145|20200701|00:00|10||3||||\nRD|I|06|001|0007|88101|1|7|105|145|20200702|00:00||AN\n" +
			"RD|D|06|001|0007|88101|1|7|105|145|20200703|00:00|99\nRC|I|06|001|0007|12128|1|001|092|2020|01|1|5|0.1\nRD|I|06|001|0007|88101|1|7|105|145|20200704|00:00|12\n# 5 records\n").joined(siteTable),
			"µg/m³ 2020-07-01 to 2020-07-04 " + site + "=11 n2 p50"},
		"CASTNET": {one(`"SITE_ID","YEAR","DATEON","DATEOFF","SO2_CONC","SO4_CONC"` + "\n" + `"A","2010.0","01/05/2010 09:00:00","01/12/2010 08:00:00","2","1"` + "\n" +
			`"A","2010.0","01/12/2010 08:00:00","01/19/2010 08:00:00","4",""` + "\n").joined(cleanSites).of("so2"), "µg/m³ 2010-01-05 to 2010-01-18 | A OH 39.96,-83 =3 n2 p100"},
		"CASTNET in bulk": {one("SITE_ID,DATEON,DATEOFF,TSO4,TNO3,TOTAL_NO3\nA,2010-01-05,2010-01-12,2,1,5\n").joined(cleanSites).of("no3"), "µg/m³ 2010-01-05 to 2010-01-11 | A OH 39.96,-83 =1 n1 p100"},
	} {
		if got := c.digest(t); got != c.want && (!strings.HasPrefix(c.want, "error") || !strings.HasPrefix(got, c.want)) {
			t.Errorf("%s:\n got %s\nwant %s", name, got, c.want)
		}
	}
}
