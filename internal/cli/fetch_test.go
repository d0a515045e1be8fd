package cli

import (
	"archive/zip"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"testing"
)

func TestFetchThenAnalyseOffline(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		archive := zip.NewWriter(w)
		f, _ := archive.Create("daily.csv")
		_, _ = f.Write([]byte("id,lat,lon,date,ozone\na,40,-83,2020-06-01,41\nb,42,-88,2020-06-01,50\n"))
		_ = archive.Close()
	}))
	defer server.Close()
	cache := t.TempDir()
	for name, value := range map[string]string{"AQTUI_EPA_URL": server.URL, "XDG_CACHE_HOME": cache, "AQS_EMAIL": "", "AQS_KEY": ""} {
		t.Setenv(name, value)
	}
	const what = " --state OH --pollutant ozone --from 2020"
	if got := answer(t, "", "fetch"+what).Tables["files"][0]["path"]; got != filepath.Join(cache, "aqtui", "daily_44201_2020.zip") {
		t.Errorf("got %v", got)
	}
	server.Close()
	if got := answer(t, "", "stations --fetch"+what).column("stations", "value"); len(got) != 1 || got[0] != 41 {
		t.Errorf("got %v", got)
	}
}
