"""Usage: python questionnaire_svy.py LIST.csv REPLICATES. Rakes with svy, and tabulates each question."""

import sys

import polars as pl
import svy

listed = pl.read_csv(sys.argv[1])
controls = {
    name: dict(listed.group_by(name).agg(pl.sum("weight")).iter_rows()) for name in ("sex", "age", "region", "tenure")
}
sample = svy.Sample(listed.filter(pl.col("responded") == 1), svy.Design(stratum="stratum", psu="psu", wgt="weight"))
raked = sample.weighting.create_bs_wgts(int(sys.argv[2]), rstate=1).weighting.rake(controls=controls)
for table in raked.estimation.prop([name for name in listed.columns if name.startswith("q")], method="replication"):
    print(table.to_polars().write_csv())
