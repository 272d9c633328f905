# Usage: Rscript r_calibration.R questionnaire.csv margins.csv POPULATION
# Rakes the respondents to the margins with R's survey package, and prints each figure with its standard error.
suppressMessages(library(survey))
arguments <- commandArgs(trailingOnly = TRUE)
rows <- read.csv(arguments[1], na.strings = "", stringsAsFactors = TRUE)
rows <- rows[rows$responded == 1, ]
margins <- read.csv(arguments[2])
totals <- as.numeric(arguments[3]) * c(`(Intercept)` = 1, setNames(margins$share, paste0(margins$variable, margins$level)))

sampled <- svydesign(~psu, strata = ~stratum, weights = ~weight, data = transform(rows, stratum = region))
columns <- colnames(model.matrix(~ sex + age_group, rows))
raked <- calibrate(sampled, ~ sex + age_group, totals[columns], calfun = "raking", epsilon = 1e-12, maxit = 200)
raked <- update(raked, employed = as.numeric(employment == "employed"))
women <- subset(raked, sex == "female")
figures <- list(
  share = svymean(~employed, raked), total = svytotal(~employed, raked),
  mean = svymean(~income, raked, na.rm = TRUE), income_total = svytotal(~income, raked, na.rm = TRUE),
  ratio = svyratio(~hours, ~employed, raked),
  domain_mean = svymean(~income, women, na.rm = TRUE), domain_total = svytotal(~employed, women),
  domain_difference = svycontrast(svyglm(employed ~ 0 + sex, raked), c(1, -1))
)
cat("figure,estimate,standard_error\n")
for (name in names(figures)) cat(sprintf("%s,%.15g,%.15g\n", name, coef(figures[[name]]), SE(figures[[name]])))
