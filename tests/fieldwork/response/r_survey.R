# Makes the synthetic survey.csv, and r_survey.json with what R's survey package says of it. Run it in this folder.
suppressMessages(library(survey))
set.seed(13)
n <- 720
d <- data.frame(stratum = rep(1:6, each = n / 6), psu = rep(rep(1:10, each = n / 60), 6))
local <- rep(rnorm(60, 0, 0.4), each = n / 60)
d$weight <- round(exp(rnorm(n, 3 + d$stratum / 10, 0.4)), 1)
d$sex <- sample(c("f", "m"), n, TRUE)
d$area <- as.character(cut(local + rnorm(n, 0, 0.5), c(-Inf, -0.3, 0.3, Inf), c("city", "rural", "town")))
d$age <- round(runif(n, 18, 80))
keen <- runif(n) < plogis(local + 0.5 * (d$sex == "f") - 0.6 * (d$area == "city") + (d$age - 45) / 50 + 0.3)
reason <- sample(c("refusal", "noncontact", "other", "unknown", "ineligible"), n, TRUE, c(4, 2, 1, 2, 2))
d$status <- ifelse(keen, ifelse(runif(n) < 0.1, "partial", "interview"), reason)
d$rare <- ifelse(keen & runif(n) < 0.03, "z", sample(c("x", "y"), n, TRUE))
d$attempts <- ifelse(keen, sample(1:4, n, TRUE, 4:1), NA)
d$vote <- ifelse(keen, ifelse(runif(n) < plogis((d$age - 45) / 20 + (d$area == "city")), "yes", "no"), NA)
d$income <- ifelse(keen, round(exp(rnorm(n, 10 + d$age / 100, 0.4))), NA)
write.csv(d, "survey.csv", row.names = FALSE, quote = FALSE, na = "")

e <- 1 - sum(d$status == "ineligible") / sum(d$status != "unknown")
d$r <- as.numeric(keen)
d$listed <- d$weight * ifelse(d$status == "unknown", e, 1)
whole <- svydesign(~psu, strata = ~stratum, weights = ~listed, data = d, nest = TRUE)
design <- subset(whole, status != "ineligible")
simple <- svydesign(~1, weights = ~1, data = d)
jackknife <- subset(as.svrepdesign(whole, "JKn", mse = TRUE), status != "ineligible")
respondents <- subset(design, r == 1)

test <- function(found) list(statistic = unname(found$statistic), p_value = unname(found$p.value))
tests <- function(on) sapply(c("sex", "area", "rare"), function(v) test(svychisq(reformulate(c(v, "r")), on)), simplify = FALSE)
figure <- function(found) list(estimate = unname(coef(found)), error = as.vector(SE(found)))
fitted_spread <- function(w, data) {
  p <- fitted(glm(r ~ sex + area + age, quasibinomial, data, weights = w / mean(w)))
  1 - 2 * sqrt(weighted.mean((p - weighted.mean(p, w))^2, w))
}
shift <- function(w, data) {
  x <- model.matrix(~ sex + area + age, data)
  raked <- w * data$r
  for (step in 1:20) raked <- raked * drop(exp(x %*% solve(crossprod(x, x * raked), colSums(x * (w - raked)))))
  yes <- data$vote %in% "yes"
  weighted.mean(yes, raked) - weighted.mean(yes, w * data$r)
}
totals <- svytotal(~ f + fr + r + one, update(design, f = 1 * (sex == "f"), fr = r * (sex == "f"), one = 1))
shares <- svymean(~area, respondents)
known <- c(0.3, 0.45, 0.25)
model <- svyglm(r ~ sex + area + age, design, family = quasibinomial)
outcome <- svyglm(income ~ sex + area + age, respondents)

jsonlite::write_json(list(
  clustered = tests(design),
  simple = tests(simple),
  jackknife = tests(jackknife),
  rate_by_area = figure(svyby(~r, ~area, design, svymean)),
  bias_in_women = figure(svycontrast(totals, quote(fr / r - f / one))),
  area_against_margins = sum((coef(shares) - known)^2 / known) / sum(SE(shares)^2 / known),
  response_model = list(sex = figure(model)$estimate[2], age = figure(model)$estimate[5], age_error = figure(model)$error[5]),
  area_given_the_others = with(regTermTest(model, ~area, method = "LRT"), chisq / sum(lambda)),
  sex_given_the_others = with(regTermTest(model, ~sex, method = "LRT"), pf(chisq / lambda, 1, ddf, lower.tail = FALSE)),
  income_by_age = list(estimate = figure(outcome)$estimate[5], error = figure(outcome)$error[5]),
  r_indicator = figure(withReplicates(jackknife, fitted_spread)),
  calibration_shift = figure(withReplicates(jackknife, shift)),
  income_by_attempt = lapply(1:4, function(k) figure(svymean(~income, subset(respondents, attempts <= k))))
), "r_survey.json", auto_unbox = TRUE, digits = 10, pretty = TRUE)
