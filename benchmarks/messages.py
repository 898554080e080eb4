"""The request that `bench` submits and the reports that answer it, written as cheaply as they can be."""

from decimal import Decimal

GOLD, MIRROR = "3128MJ3P3", "3132DMKF1"
FACTOR = Decimal("0.41234567")
SPLIT = {"GROWTH": 600_000, "INCOME": 400_000}


def order(reference="OMS-1", split=SPLIT):
    return {
        "reference": reference,
        "sell_cusip": GOLD,
        "buy_cusip": MIRROR,
        "original_face": str(sum(split.values())),
        "settlement_date": "2099-01-15",
        "allocation_mode": "pre",
        "allocations": [{"account": account, "original_face": str(face)} for account, face in split.items()],
    }


def completion(number, sell, buy, day, split=SPLIT):
    """Both fills and then both allocation reports, with a factor and cash. `sell` and `buy` are ClOrdIDs."""
    face, fills, allocations = sum(split.values()), [], []
    floats = {account: round(Decimal(share) / 3200, 2) for account, share in split.items()}
    principal = round(face * FACTOR * Decimal("1.015"), 2)  # at a price of 101.5
    accrued = round(face * FACTOR * Decimal("0.045") * 14 / 360, 2)  # 14 days of a 4.5% coupon
    cash = f"381={principal}|159={accrued}|118={principal + accrued}|"
    for side, cusip, cl_ord_id in ((2, GOLD, sell), (1, MIRROR, buy)):
        names, exec_id = f"11={cl_ord_id}|37=ORD{number}{side}|198=TIE{number}|", f"17=EXE{number}{side}|"
        trade = f"54={side}|55=[N/A]|48={cusip}|22=1|167=MBS|228={FACTOR}|75={day}|64=20270115|6=101.5|"
        paid = f"23521={sum(floats.values())}|" if side == 1 else ""
        sizes = f"38={face}|14={face}|151=0|32={face}|31=101.5|"
        fills.append(("8", f"{names}{exec_id}150=F|39=2|{trade}{sizes}{cash}7024=19|{paid}" + "442=2|" * (sell == buy)))
        accounts = "".join(
            f"79={account}|80={share}|23506={number * 10_000 + at}|" + (f"23521={floats[account]}|" if paid else "")
            for at, (account, share) in enumerate(split.items())
        )
        head = f"755=REP{number}{side}|71=0|794=4|87=0|857=1|73=1|{names}124=1|32={face}|{exec_id}"
        allocations.append(("AS", f"{head}{trade}53={face}|{cash}78={len(split)}|{accounts}"))
    return fills + allocations


def ordinary_order(reference, face=10_000_000):
    terms = {"side": "buy", "cusip": MIRROR, "original_face": str(face), "order_type": "market"}
    return terms | {"reference": reference, "settlement_date": "2099-01-15", "allocation_mode": "post"}


def fill(cl_ord_id, number, ordered=10_000_000):
    """The order's next 10,000 of face, with its cash."""
    price, filled = 100 + number % 4, number * 10_000
    names = f"11={cl_ord_id}|37=ORD{cl_ord_id}|17=EXE{cl_ord_id}.{number}|150=F|39={2 if filled == ordered else 1}|"
    trade = f"54=1|55=[N/A]|48={MIRROR}|22=1|167=MBS|228=0.5|64=20990115|6=0|"
    sizes = f"38={ordered}|14={filled}|151={ordered - filled}|32=10000|31={price}|"
    return "8", f"{names}{trade}{sizes}381={price * 50}.00|159=7.50|118={price * 50 + 7}.50|"
