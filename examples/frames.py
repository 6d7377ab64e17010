"""Data frames in, a data frame out: which products depend on a supplier that may fail?"""

import pandas as pd

import oddslog

RULES = """
uses(Product, Part) :- contains(Product, Part).
uses(Product, Part) :- contains(Product, Assembly), uses(Assembly, Part).

available(Part) :- supplies(Supplier, Part), \\+fails(Supplier).
delayed(Product) :- uses(Product, Part), supplies(_, Part), \\+available(Part).
"""

contains = pd.DataFrame(
    {
        "product": ["bike", "bike", "cart", "wheel", "wheel"],
        "part": ["wheel", "chain", "wheel", "rim", "tyre"],
    }
)
supplies = pd.DataFrame(
    {
        "supplier": ["Alba", "Brandt", "Brandt", "Costa", "Alba"],
        "part": ["rim", "rim", "tyre", "tyre", "chain"],
    }
)
fails = pd.DataFrame({"supplier": ["Alba", "Brandt", "Costa"], "probability": [0.1, 0.2, 0.5]})

model = oddslog.Model(RULES, facts={"contains": contains, "supplies": supplies, "fails": fails})
products = {"Product": ["bike", "cart"]}
risks = model.query("delayed(Product)", bind=products).to_pandas()

# Facts can change between queries.
model.add_facts("fails", [("Costa", 0.05)], replace=True)
risks["with_safer_costa"] = model.query("delayed(Product)", bind=products).to_pandas().probability
print(risks[["arg1", "probability", "with_safer_costa"]].to_string(index=False))
