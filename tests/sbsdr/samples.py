"""Synthetic reports. Their LEIs have correct check digits and were never issued."""

import csv
import io

from stdnum.iso7064 import mod_97_10

from gateway.sbsdr.check import check
from gateway.sbsdr.rulebook import load

DEALER, FUND, HOUSE = (
    stem + mod_97_10.calc_check_digits(stem)
    for stem in ("TEST00DEALER000001", "TEST00FUND00000002", "TEST00HOUSE0000003")
)
WRONG_LEI = DEALER.replace("DEALER", "DAELER")

IDENTITY = {
    "Counterparty 1": DEALER,
    "Counterparty 2": FUND,
    "Counterparty 2 identifier source": "LEID",
    "Submitter identifier": DEALER,
    "UTI": DEALER + "T1",
    "Reporting timestamp": "2024-09-03T14:35:00Z",
}
NEW = IDENTITY | {
    "Action type": "NEWT",
    "Event type": "TRDE",
    "Message Type": "RPT",
    "Cleared": "N",
    "Counterparty 1 financial entity indicator": "True",
    "Counterparty 2 financial entity indicator": "True",
    "Counterparty 1 federal entity indicator": "False",
    "Counterparty 2 federal entity indicator": "False",
    "Buyer identifier": FUND,
    "Seller identifier": DEALER,
    "Custom basket indicator": "False",
    "Event timestamp": "2024-09-03T14:30:00Z",
    "Execution timestamp": "2024-09-03T14:30:00Z",
    "Notional amount": "5000000.50",
    "Notional currency": "USD",
    "Package indicator": "False",
    "Day count convention": "A004",
    "Payment frequency period": "MNTH",
    "Payment frequency period multiplier": "3",
    "Fixed rate": "0.01",
    "Post-priced swap indicator": "False",
    "Effective date": "2024-09-04",
    "Expiration date": "2029-06-20",
    "Final contractual settlement date": "2029-06-22",
    "Master Agreement Type": "ISDA",
    "Master Agreement Version": "2002",
    "Other Agreement Type": "None",
    "Allocation indicator": "UNAL",
    "Non-standardized term indicator": "False",
    "Block trade election indicator": "False",
    "Platform identifier": "XXXX",
    "Prime brokerage transaction indicator": "False",
    "Jurisdiction": "SECH",
    "Reference Entity Name": "Société Exemple, S.A.",
    "Contract Type": "Swap",
    "Unique product identifier": "QZTEST000001",
    "SEF or DCM Indicator": "False",
}
CLEARED = NEW | {
    "Event type": "CLRG",
    "Cleared": "Y",
    "UTI": HOUSE + "T2",
    "Prior UTI": DEALER + "T0",
    "Central counterparty": HOUSE,
    "Counterparty 1": HOUSE,
    "Seller identifier": HOUSE,
    "Clearing account origin": "CLIE",
    "Clearing member": DEALER,
    "Clearing receipt timestamp": "2024-09-03T14:30:00Z",
    "Counterparty 1 financial entity indicator": "",
    "Non-standardized term indicator": "",
    "Block trade election indicator": "",
    "Platform identifier": "",
    "Prime brokerage transaction indicator": "",
}
ENDING = IDENTITY | {"Action type": "TERM", "Event timestamp": "2024-09-03T14:34:00Z", "Allocation indicator": "UNAL"}
ACTIONS = {
    "NEWT": NEW,
    "MODI": NEW | {"Action type": "MODI", "Amendment indicator": "True"},
    "CORR": NEW | {"Action type": "CORR", "Event type": ""},
    "REVI": NEW | {"Action type": "REVI", "Event type": ""},
    "TERM": ENDING | {"Event type": "EART", "Notional amount": "5000000", "Notional currency": "USD"},
    "EROR": IDENTITY | {"Action type": "EROR"},
    "PRTO": IDENTITY | {"Action type": "PRTO", "Event type": "PORT", "New SDR identifier": HOUSE},
    "BACK": NEW | {"Event type": "PORT", "New SDR identifier": HOUSE},
}

_FLAGS = (
    "Bespoke Swap Flag,Cleared,CM Default Trade Flag,Compression Flag,Cross Border Tick Exempt Flag,Dispute Status,"
    "Forced Trading Session Flag,Historical Swap,Historical Swap LCE Tick Flag,Historical Swap Tick Exempt Flag,"
    "Intent to Clear,InterAffiliate,Mandatory Clearable,Non Mandatory Report,Off Market Flag,Package Trade,"
    "Prime Broker Trade Flag,Tick Exempt 902C Flag,Ctrpty 1 SEC Participant Ind,Ctrpty 2 SEC Participant Ind,"
    "Ctrpty 1 US Person Ind,Ctrpty 2 US Person Ind"
)
_WORDS = (
    "Allocation Status,Confirmation Type,Contract Type,Ctrpty 1 Name,Ctrpty 2 Name,First Reported SDR,Message Type,"
    "Internal Product ID,Platform ID,Platform Name,Platform Source,Price Notation,Primary Asset Class,Restructuring,"
    "Reference Entity Name,Reference Obligation,Settlement Method"
)
_SIDE = (
    "Branch ID,Broker ID,Desk ID,Execution ID,Indirect Entity ID,Regulatory Designation,Trader ID,Ultimate Parent ID"
)
OLDER = {
    "Action Type": "N",
    **dict.fromkeys(_FLAGS.split(","), "N"),
    **dict.fromkeys(_WORDS.split(","), "Example"),
    **{f"Ctrpty 2 {name}": "NA" for name in _SIDE.split(",")},
    **dict.fromkeys(["Collateral Agreement Type", "Master Agreement Type", "Other Agreement Type"], "NONE"),
    **dict.fromkeys(["Ctrpty 1 ID Source", "Ctrpty 2 ID Source", "Submitter ID Source"], "LEI"),
    **dict.fromkeys(["Notional Currency", "Settlement Currency"], "USD"),
    "Ctrpty 1 ID": FUND,
    "Ctrpty 2 ID": DEALER,
    "Submitter ID": DEALER,
    "Coupon": "100",
    "Price": "98.5",
    "Notional Amount": "5000000",
    "Execution Timestamp": "2017-03-01 14:30:00.0000 UTC",
    "Trade Date": "2017-03-01",
    "Submission Timestamp": "2017-03-02 09:00:00.0000 UTC",
    "Effective Date": "2017-03-02",
    "Scheduled Termination Date": "2022-06-20",
    "Transaction ID": "1030000001T1",
}


def as_csv(*reports, **dialect):
    text = io.StringIO()
    writer = csv.DictWriter(text, dict.fromkeys(name for report in reports for name in report), **dialect)
    writer.writeheader()
    writer.writerows(reports)
    return text.getvalue().encode()


def checked(*reports, edition="2024"):
    return check(as_csv(*reports), load(edition))


def found(*reports, edition="2024"):
    return [(finding.row, finding.number, finding.rule) for finding in checked(*reports, edition=edition).findings]
