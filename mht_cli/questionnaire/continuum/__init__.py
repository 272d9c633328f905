"""How far the nonrespondents lie from the respondents, predicted from the trend of each answer along the efforts."""
