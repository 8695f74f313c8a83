"""Readings, prices, rates and the asset list, as they should come and as they do."""

from decimal import Decimal

from tests.simulation.hours import hours_of, label, month_after

ASSET_LIST = (
    ("GEN1", "GENCO", "generator"),
    ("GEN2", "GENCO", "generator"),
    ("LOAD1", "RETAIL", "load"),
    ("MILL1", "MILL", "load"),
    ("TRD-", "TRADER", "forward_source"),
    ("TRD+", "TRADER", "forward_sink"),
)


def name_of(who):
    return f"Example {who.title()} Ltd."


def reload_asset_list(world):
    """Load the opening list, which has no dates. After the first time, it must change nothing."""
    rows = (
        f"{asset},{asset},{'Source' if world.model.is_source(asset) else 'Sink'},Active,{name_of(who)},{who},"
        + kind.partition("_")[0]
        for asset, who, kind in ASSET_LIST
    )
    header = "Asset Name,Asset ID,Asset Type,Operating Status,Pool Participant Name,Pool Participant ID,Kind"
    world.load("assets", header, rows)


def _month(world, ago):
    month = month_after(world.today, -ago)
    return month if month >= world.first_month else None


def true_readings(world, month):
    """Return {holding: {hour: MWh}}: uneven loads, and generators that together supply about 2% more."""
    model = world.model
    held = {holding: hours for holding, hours in model.held_hours(month).items() if model.is_metered(holding[1])}
    readings = {holding: {} for holding in held}
    for hour in hours_of(month):
        present = [holding for holding, hours in held.items() if hour in hours]
        sources, used = [holding for holding in present if model.is_source(holding[1])], 0
        for holding in present:
            if holding not in sources:
                units = 60_000 + hour * sum(holding[1].encode()) * 37 % 50_000
                readings[holding][hour], used = Decimal(units).scaleb(-4), used + units
        for holding in sources:
            readings[holding][hour] = Decimal(used * 102 // 100 // len(sources)).scaleb(-4)
    return readings


def send_readings(world, readings):
    rows = [
        f"{who},{asset},{label(hour)},{mwh}" for (who, asset), hours in readings.items() for hour, mwh in hours.items()
    ]
    if rows:
        world.load("volumes", "participant,asset,date,he,mwh", rows)
    for holding, hours in readings.items():
        world.model.readings[holding] |= hours


def send_prices(world, prices):
    if prices:
        world.load("pool-prices", "date,he,price", (f"{label(hour)},{price}" for hour, price in prices.items()))
        world.model.prices |= prices


def true_prices(month):
    return {hour: Decimal(2_000 + hour * 7_919 % 6_000).scaleb(-2) for hour in hours_of(month)}


def send_files(world, month):
    """Send a month's files, spoiled if a step has asked for that. The sender has not heard of any retirement."""
    (how, asset), world.spoiled = world.spoiled or ("", ""), None
    if how == "late":
        world.later(40, send_files, month)
        return
    readings, hours = true_readings(world, month), hours_of(month)
    for holding, its in list(readings.items()):
        if how == "no loads" and not world.model.is_source(holding[1]):
            del readings[holding]
        elif how == "gap" and holding[1] == asset:
            readings[holding] = {hour: mwh for hour, mwh in its.items() if hour not in hours[300:330]}
        elif how == "wrong" and holding[1] == asset:
            readings[holding] = {hour: mwh * 3 for hour, mwh in its.items()}
        elif world.model.holder(holding[1], hours[-1]) is None:
            its |= dict.fromkeys(range(max(its) + 1, hours.stop), Decimal(1))
    send_readings(world, readings)
    if how == "no prices":
        world.later(25, send_prices, true_prices(month))
    else:
        send_prices(world, true_prices(month))


def spoil_next_files(world, how, asset):
    world.spoiled = (how, asset)


def send_true_files(world, ago):
    if month := _month(world, ago):
        send_readings(world, true_readings(world, month))


def correct_readings(world, asset, ago, day, mwh):
    """Send another reading for two days' hours, under whoever held the asset then."""
    readings = {}
    for hour in hours_of(month)[day * 24 :][:48] if (month := _month(world, ago)) else ():
        if who := world.model.holder(asset, hour):
            readings.setdefault((who, asset), {})[hour] = Decimal(mwh)
    send_readings(world, readings)


def correct_prices(world, ago, day, price):
    if month := _month(world, ago):
        send_prices(world, dict.fromkeys(hours_of(month)[day * 24 :][:5], Decimal(price)))


def set_rate(world, name, day, value):
    world.load("rates", "name,effective_from,value", [f"{name},{day},{value}"])
    world.model.rates[name][day] = Decimal(value)


def set_trading_charge(world, in_days, value):
    set_rate(world, "trading_charge", world.day(in_days), value)


def set_gst(world, in_days, value):
    set_rate(world, "gst_percent", world.day(in_days), value)


def set_prime(world, in_days, value):
    set_rate(world, "prime_percent", world.day(in_days), value)
