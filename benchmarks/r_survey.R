# Usage: Rscript r_survey.R WEIGHTED.csv CLASS
# Prints each class's share and standard error from the weights of `mht weights`, then the naive ones from the design.
suppressMessages(library(survey))
arguments <- commandArgs(trailingOnly = TRUE)
rows <- read.csv(arguments[1], na.strings = "")
class <- reformulate(arguments[2])
replicates <- sum(startsWith(names(rows), "mht_rep_"))

adjusted <- svrepdesign(
  data = rows, weights = ~mht_weight, repweights = "^mht_rep_[0-9]+$", type = "other",
  scale = 1 / replicates, rscales = 1, combined.weights = TRUE, mse = TRUE
)
corrected <- svymean(class, subset(adjusted, mht_weight > 0))
sampled <- svydesign(ids = ~psu, strata = ~stratum, weights = ~weight, nest = TRUE, data = rows)
naive <- svymean(class, subset(sampled, mht_weight > 0))

figures <- data.frame(share = coef(corrected), se = SE(corrected), naive = coef(naive), naive_se = SE(naive))
figures$class <- substring(rownames(figures), nchar(arguments[2]) + 1)
write.csv(figures, row.names = FALSE)
