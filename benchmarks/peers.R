# Usage: Rscript peers.R ipop|mixsqp COUNTS.csv
# Fits each row of counts on the default grid, and prints the seconds that the loop alone took.
arguments <- commandArgs(trailingOnly = TRUE)
counts <- as.matrix(read.csv(arguments[2], header = FALSE))
chances <- seq(0.1, 1, 0.02)
attempts <- seq_len(ncol(counts))
kernel <- outer(attempts, chances, function(j, p) p * (1 - p)^(j - 1) / (1 - (1 - p)^max(attempts)))
ones <- rep(1, length(chances))
hessian <- crossprod(kernel)

fit <- switch(arguments[1],
  ipop = {
    ipop <- kernlab::ipop
    function(f) ipop(-crossprod(kernel, f), hessian, t(ones), 1, 0 * ones, ones, 0)
  },
  mixsqp = {
    mixsqp <- mixsqp::mixsqp
    function(f) mixsqp(kernel, f, control = list(verbose = FALSE))
  }
)
loop <- function() for (row in seq_len(nrow(counts))) fit(counts[row, ] / sum(counts[row, ]))
cat(system.time(suppressWarnings(loop()))[["elapsed"]])
