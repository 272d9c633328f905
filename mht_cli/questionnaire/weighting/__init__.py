"""The one weight: raked to the frame and the margins, then tilted to meet the predictions."""
