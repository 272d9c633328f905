# Usage: Rscript questionnaire.R LIST.csv REPLICATES
# Rakes the respondents to the list with R's survey package, and tabulates every question.
suppressMessages(library(survey))
arguments <- commandArgs(trailingOnly = TRUE)
listed <- read.csv(arguments[1])
frame <- c("sex", "age", "region", "tenure")
questions <- grep("^q", names(listed), value = TRUE)
listed[c(frame, questions)] <- lapply(listed[c(frame, questions)], factor)

design <- svydesign(~psu, strata = ~stratum, weights = ~weight, data = listed[listed$responded == 1, ])
replicated <- as.svrepdesign(design, type = "subbootstrap", replicates = as.integer(arguments[2]))
margins <- lapply(frame, function(name) xtabs(reformulate(name, "weight"), listed))
raked <- rake(replicated, lapply(frame, reformulate), margins)
print(svymean(reformulate(questions), raked))
