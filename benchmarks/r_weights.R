# Usage: Rscript r_weights.R WEIGHTED.csv RECIPE
# Prints the figures that r_weights.py asks of `mht tabulate`, from the design that the recipe declares.
suppressMessages(library(survey))
arguments <- commandArgs(trailingOnly = TRUE)
rows <- read.csv(arguments[1], na.strings = "")
eval(parse(text = arguments[2]))

report <- function(names, found) {
  cat(sprintf("%s\t%.17g\t%.17g\n", names, coef(found), SE(found)), sep = "")
}

figures <- function(design, scope) {
  for (question in c("employment", "health", "volunteers")) {
    classes <- reformulate(sprintf("factor(%s)", question))
    names <- paste(scope, question, levels(factor(design$variables[[question]])))
    report(names, svymean(classes, design, na.rm = TRUE))
    report(paste(names, "total"), svytotal(classes, design, na.rm = TRUE))
  }
  report(paste(scope, "income mean"), svymean(~income, design, na.rm = TRUE))
  report(paste(scope, "income total"), svytotal(~income, design, na.rm = TRUE))
  median <- svyquantile(~income, design, 0.5, qrule = "math", na.rm = TRUE)
  cat(sprintf("%s income median\t%.17g\tnan\n", scope, coef(median)))
  rate <- svyratio(~ I(1 * (employment == "unemployed")), ~ I(1 * (employment != "inactive")), design, na.rm = TRUE)
  report(paste(scope, "rate"), rate)
}

figures(design, "all")
for (level in unique(design$variables$sex)) figures(subset(design, sex == level), level)
cat(sprintf("degrees of freedom\t%d\tnan\n", degf(design)))
