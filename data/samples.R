# Writes the two real samples as long tables: Rscript samples.R FOLDER
folder <- commandArgs(TRUE)[1]

# readings has a row a date and a column a station.
write_long <- function(name, sites, dates, readings, heading) {
  at <- which(!is.na(readings), arr.ind = TRUE)
  table <- cbind(sites[at[, 2], ], date = format(dates[at[, 1]]))
  table[[heading]] <- readings[at]
  write.csv(table, file.path(folder, paste0(name, ".csv")), row.names = FALSE, quote = FALSE)
}

data(ozone2, package = "fields")
write_long("midwest-ozone",
  data.frame(id = sub("^(..)(...)", "\\1-\\2-", ozone2$station.id), state = substr(ozone2$station.id, 1, 2),
             lat = ozone2$lon.lat[, 2], lon = ozone2$lon.lat[, 1]),
  as.Date(ozone2$dates, "%y%m%d"), ozone2$y, "ozone (ppb)")

data(air, package = "spacetime")
write_long("german-pm10",
  data.frame(id = rownames(air), lat = stations@coords[, 2], lon = stations@coords[, 1]),
  dates, t(air), "pm10 (ug/m3)")
