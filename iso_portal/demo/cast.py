"""Who is in the demo. Every company, asset and person is invented."""

from typing import NamedTuple

from iso_core.accounts.roles import Role

PASSWORD = "demo-market-password"


class SignIn(NamedTuple):
    key: str
    label: str
    roles: tuple[Role, ...]
    participant: str = ""

    @property
    def email(self) -> str:
        return f"{self.key}@demo.example"


SIGN_INS = [
    SignIn("settlement", "ISO settlement analyst", (Role.ISO_SETTLEMENT,)),
    SignIn("approver", "ISO approver", (Role.ISO_APPROVER,)),
    SignIn("registration", "ISO registration officer", (Role.ISO_REGISTRATION,)),
    SignIn("credit", "ISO credit analyst", (Role.ISO_CREDIT,)),
    SignIn("controller", "ISO system controller", (Role.ISO_CONTROLLER,)),
    SignIn("compliance", "ISO compliance analyst", (Role.ISO_COMPLIANCE,)),
    SignIn("counsel", "ISO counsel", (Role.ISO_COUNSEL,)),
    SignIn("auditor", "ISO auditor", (Role.ISO_AUDITOR,)),
    SignIn("admin", "ISO administrator", (Role.ISO_ADMINISTRATOR,)),
    SignIn("generator", "Generator's trader and settlement clerk", (Role.ADMINISTRATOR,), "JACK"),
    SignIn("retailer", "Retailer's analyst", (Role.ADMINISTRATOR,), "MAKE"),
    SignIn("customer", "Tariff customer", (Role.ADMINISTRATOR,), "UNOB"),
    SignIn("agent", "Trader, and agent for three participants", (Role.ADMINISTRATOR,), "WILL"),
    SignIn("applicant", "New applicant", ()),
]


class Company(NamedTuple):
    """`assets` lists each asset's shape and size in MW, as in "gas 300, wind 120"."""

    code: str
    name: str
    assets: str


COMPANIES = [
    Company("JACK", "Jackalope Generation Ltd.", "gas 450, gas 400, cogen 180, peaker 90, wind 150, sell 0"),
    Company("SASQ", "Sasquatch Thermal Corp.", "gas 800, gas 460, gas 400, peaker 140, sell 0, buy 0"),
    Company("OGOP", "Ogopogo Hydro Inc.", "hydro 320, hydro 120, hydro 45, import 120"),
    Company("GRIF", "Griffin Cogeneration LP", "cogen 650, cogen 480, cogen 210, industry 520"),
    Company("UNIC", "Unicorn Wind Partners", "wind 300, wind 200, wind 140, wind 75"),
    Company("PHNX", "Phoenix Feather Solar Ltd.", "solar 400, solar 130, solar 45"),
    Company("YETI", "Yeti Peaking Power Inc.", "peaker 100, peaker 100, peaker 48"),
    Company("DRGN", "Dragonfire Energy Centre LP", "gas 860, gas 320, sell 0"),
    Company("PEGA", "Pegasus Renewables Ltd.", "wind 250, wind 110, solar 80, solar 25"),
    Company("LEVI", "Leviathan Deep Storage Inc.", "discharge 40, charge 40, discharge 20, charge 20"),
    Company("MAKE", "Make-Believe Energy Retail Inc.", "homes 620, homes 410, shops 380, shops 160, solar 12, buy 0"),
    Company("TALL", "Tall Tale Power & Light Ltd.", "homes 700, homes 330, shops 450, shops 210, solar 9"),
    Company("FABL", "Fable Electric Co-operative", "homes 120, homes 85, shops 60"),
    Company("NOWH", "City of Nowhere Utilities", "homes 260, shops 240, peaker 45, cogen 60"),
    Company("DAYD", "Daydream Home Energy Ltd.", "homes 150, homes 70, shops 40"),
    Company("MIRA", "Mirage Business Power Inc.", "shops 300, shops 190, shops 95, buy 0"),
    Company("UNOB", "Unobtainium Smelting Ltd.", "industry 420, industry 180, cogen 95"),
    Company("PAPR", "Paper Moon Pulp Mills Inc.", "industry 160, industry 110, cogen 55"),
    Company("ELDO", "El Dorado Sands Mining LP", "industry 780, industry 350, cogen 540, cogen 260"),
    Company("CLOU", "Cloud Cuckoo Data Centres Ltd.", "industry 140, industry 90, industry 35"),
    Company("WILL", "Will-o'-the-Wisp Trading LP", "import 200, export 120, sell 0, buy 0"),
    Company("CHIM", "Chimera Commodities Inc.", "import 150, export 90, sell 0, buy 0"),
    Company("HOCU", "Hocus Pocus Power Marketing Ltd.", "import 60, export 50, sell 0, buy 0"),
    Company("NEVR", "Neverland Irrigation District", "shops 30, hydro 15, solar 6"),
    Company("WIRE", "Imaginary Wires Ltd.", "industry 25, shops 15, losses 0"),
]

# Each shape's direction, kind, and what its assets are called.
SHAPES = {
    "gas": ("Source", "generator", "combined cycle"),
    "cogen": ("Source", "generator", "cogeneration"),
    "peaker": ("Source", "generator", "peaking unit"),
    "hydro": ("Source", "generator", "hydro"),
    "wind": ("Source", "generator", "wind farm"),
    "solar": ("Source", "generator", "solar park"),
    "discharge": ("Source", "storage", "battery output"),
    "import": ("Source", "import", "imports"),
    "sell": ("Source", "forward", "forward sales"),
    "homes": ("Sink", "load", "residential load"),
    "shops": ("Sink", "load", "commercial load"),
    "industry": ("Sink", "load", "industrial load"),
    "losses": ("Sink", "load", "system losses"),
    "charge": ("Sink", "storage", "battery charging"),
    "export": ("Sink", "export", "exports"),
    "buy": ("Sink", "forward", "forward purchases"),
}


class DemoAsset(NamedTuple):
    company: Company
    code: str
    name: str
    shape: str
    mw: int


def _assets(company: Company) -> list[DemoAsset]:
    assets, owner = [], " ".join(company.name.removeprefix("City of ").split()[:2])
    for number, entry in enumerate(company.assets.split(", "), start=1):
        shape, mw = entry.split()
        code = company.code[:3] + {"sell": "-", "buy": "+"}.get(shape, str(number))
        assets.append(DemoAsset(company, code, f"{owner} {SHAPES[shape][2]} {number}", shape, int(mw)))
    return assets


ASSETS = [asset for company in COMPANIES for asset in _assets(company)]
FARMS = [asset for asset in ASSETS if asset.shape in ("wind", "solar")]
