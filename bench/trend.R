# Prints the seconds that mgcv takes for every site's fit and its jackknife fits, at the same smoothness, as aqtui does.
# It times three sites, and scales that to all of them.
suppressMessages(library(mgcv))
all <- read.csv(commandArgs(TRUE)[1])
all$year <- 1970 + as.numeric(as.Date(all$date)) / 365.25
all$season <- all$year %% 1
model <- log(value) ~ s(year) + s(season, bs = "cc", k = 12) + s(temperature) + te(u, v)
sites <- split(all, all$id)
seconds <- system.time(for (site in sites[1:3]) {
  whole <- gam(model, data = site, method = "REML", knots = list(season = 0:1))
  month <- substr(site$date, 1, 7)
  for (m in unique(month)) gam(model, data = site[month != m, ], sp = whole$sp, knots = list(season = 0:1))
})[3]
cat(seconds / 3 * length(sites))
