"""The FIX tags and values that the code refers to, under their names in the standard."""

from enum import IntEnum, StrEnum
from typing import Self


class Tag(IntEnum):
    Account = 1
    AvgPx = 6
    BeginSeqNo = 7
    BodyLength = 9
    CheckSum = 10
    ClOrdID = 11
    Commission = 12
    CommType = 13
    CumQty = 14
    Currency = 15
    EndSeqNo = 16
    ExecID = 17
    ExecRefID = 19
    SecurityIDSource = 22
    LastMkt = 30
    LastPx = 31
    LastQty = 32
    MsgSeqNum = 34
    MsgType = 35
    NewSeqNo = 36
    OrderID = 37
    OrderQty = 38
    Quantity = 53
    OrdStatus = 39
    OrdType = 40
    OrigClOrdID = 41
    PossDupFlag = 43
    Price = 44
    RefSeqNum = 45
    SecurityID = 48
    SenderCompID = 49
    SendingTime = 52
    Side = 54
    Symbol = 55
    TargetCompID = 56
    RefTagID = 371
    SessionRejectReason = 373
    HeartBtInt = 108
    OnBehalfOfCompID = 115
    SenderSubID = 50
    TargetSubID = 57
    Text = 58
    TransactTime = 60
    SettlDate = 64
    ListID = 66
    AllocID = 70
    AllocTransType = 71
    NoOrders = 73
    TradeDate = 75
    NoAllocs = 78
    AllocAccount = 79
    AllocQty = 80
    AllocStatus = 87
    AllocRejCode = 88
    PossResend = 97
    OrdRejReason = 103
    SecurityDesc = 107
    TestReqID = 112
    NetMoney = 118
    OrigSendingTime = 122
    GapFillFlag = 123
    NoExecs = 124
    NoMiscFees = 136
    MiscFeeAmt = 137
    MiscFeeCurr = 138
    ResetSeqNumFlag = 141
    ExecType = 150
    LeavesQty = 151
    AllocNetMoney = 154
    NumDaysInterest = 157
    AccruedInterestAmt = 159
    AllocText = 161
    SecurityType = 167
    SecondaryOrderID = 198
    CouponRate = 223
    Factor = 228
    Yield = 236
    SubscriptionRequestType = 263
    EncodedText = 355
    LastMsgSeqNumProcessed = 369
    RefMsgType = 372
    BusinessRejectRefID = 379
    GrossTradeAmt = 381
    PriceType = 423
    ListOrderStatus = 431
    CxlRejResponseTo = 434
    ListStatusText = 444
    PartyIDSource = 447
    PartyID = 448
    PartyRole = 452
    NoPartyIDs = 453
    Product = 460
    CommCurrency = 479
    TradeReportTransType = 487
    MaturityDate = 541
    NoSides = 552
    Username = 553
    Password = 554
    MultiLegReportingType = 442
    NoLegs = 555
    TradeRequestID = 568
    TradeRequestType = 569
    TradeReportID = 571
    TradeReportRefID = 572
    LegSecurityID = 602
    LegSide = 624
    LegLastPx = 637
    ConfirmID = 664
    LastParPx = 669
    LegQty = 687
    LegSwapType = 690
    ReversalIndicator = 700
    AllocAccruedInterestAmt = 742
    TotNumTradeReports = 748
    TradeRequestResult = 749
    TradeRequestStatus = 750
    AllocReportID = 755
    IndividualAllocRejCode = 776
    LastUpdateTime = 779
    NextExpectedMsgSeqNum = 789
    AllocReportRefID = 795
    TradeAllocIndicator = 826
    TradeReportType = 856
    MiscFeeBasis = 891
    TotNoAllocs = 892
    CollRptID = 908
    CollStatus = 910
    TotNumReports = 911
    LastRptRequested = 912
    NewPassword = 925
    SecondaryTradeID = 1040
    ClearedIndicator = 1832


class CustomTag(int):
    """A venue's own tag, whose number may come from a profile."""

    name: str

    def __new__(cls, name: str, number: int) -> Self:
        tag = super().__new__(cls, number)
        tag.name = name
        return tag


def label(tag: int) -> str:
    """Return a field's name as people cite it, such as `MsgSeqNum(34)`."""
    return f"{tag.name}({tag:d})" if isinstance(tag, Tag | CustomTag) else f"tag {tag}"


class MsgType(StrEnum):
    HEARTBEAT = "0"
    TEST_REQUEST = "1"
    RESEND_REQUEST = "2"
    REJECT = "3"
    SEQUENCE_RESET = "4"
    LOGOUT = "5"
    EXECUTION_REPORT = "8"
    ORDER_CANCEL_REJECT = "9"
    LOGON = "A"
    NEWS = "B"
    EMAIL = "C"
    NEW_ORDER_SINGLE = "D"
    NEW_ORDER_LIST = "E"
    ORDER_CANCEL_REQUEST = "F"
    ORDER_CANCEL_REPLACE_REQUEST = "G"
    ORDER_STATUS_REQUEST = "H"
    ALLOCATION_INSTRUCTION = "J"
    LIST_STATUS = "N"
    ALLOCATION_INSTRUCTION_ACK = "P"
    SECURITY_STATUS = "f"
    TRADING_SESSION_STATUS = "h"
    BUSINESS_MESSAGE_REJECT = "j"
    NEW_ORDER_MULTILEG = "AB"
    TRADE_CAPTURE_REPORT_REQUEST = "AD"
    TRADE_CAPTURE_REPORT = "AE"
    CONFIRMATION = "AK"
    TRADE_CAPTURE_REPORT_REQUEST_ACK = "AQ"
    TRADE_CAPTURE_REPORT_ACK = "AR"
    ALLOCATION_REPORT = "AS"
    ALLOCATION_REPORT_ACK = "AT"
    COLLATERAL_REPORT = "BA"


class ExecType(StrEnum):
    NEW = "0"
    PARTIAL_FILL = "1"  # this and the next are FIX 4.2's, which some venues still send
    FILL = "2"
    DONE_FOR_DAY = "3"
    CANCELED = "4"
    REPLACED = "5"
    PENDING_CANCEL = "6"
    REJECTED = "8"
    SUSPENDED = "9"
    PENDING_NEW = "A"
    CALCULATED = "B"
    EXPIRED = "C"
    RESTATED = "D"
    PENDING_REPLACE = "E"
    TRADE = "F"
    TRADE_CORRECT = "G"
    TRADE_CANCEL = "H"
    ORDER_STATUS = "I"


class OrdStatus(StrEnum):
    NEW = "0"
    PARTIALLY_FILLED = "1"
    FILLED = "2"
    DONE_FOR_DAY = "3"
    CANCELED = "4"
    REPLACED = "5"
    PENDING_CANCEL = "6"
    REJECTED = "8"
    SUSPENDED = "9"
    PENDING_NEW = "A"
    CALCULATED = "B"
    EXPIRED = "C"
    ACCEPTED_FOR_BIDDING = "D"
    PENDING_REPLACE = "E"


class Side(StrEnum):
    BUY = "1"
    SELL = "2"
    SELL_SHORT = "5"
    SELL_SHORT_EXEMPT = "6"
    AS_DEFINED = "B"  # by the legs of a multileg order


class OrdType(StrEnum):
    MARKET = "1"
    LIMIT = "2"


class LegSwapType(StrEnum):
    PAR_FOR_PAR = "1"


class SecurityType(StrEnum):
    MULTILEG = "MLEG"


class AllocTransType(StrEnum):
    NEW = "0"
    REPLACE = "1"
    CANCEL = "2"


class AllocStatus(StrEnum):
    ACCEPTED = "0"
    BLOCK_LEVEL_REJECT = "1"
    ACCOUNT_LEVEL_REJECT = "2"
    RECEIVED = "3"
    REJECTED_BY_INTERMEDIARY = "5"


class AllocRejCode(StrEnum):
    """IndividualAllocRejCode(776) has the same values."""

    UNKNOWN_ACCOUNT = "0"
    INCORRECT_QUANTITY = "1"
    INCORRECT_AVERAGE_PRICE = "2"
    UNKNOWN_EXECUTING_BROKER = "3"
    COMMISSION_DIFFERENCE = "4"
    UNKNOWN_ORDER_ID = "5"
    UNKNOWN_LIST_ID = "6"
    OTHER = "7"
    INCORRECT_ALLOCATED_QUANTITY = "8"
    CALCULATION_DIFFERENCE = "9"
    UNKNOWN_OR_STALE_EXECUTION_ID = "10"
    MISMATCHED_DATA = "11"
    UNKNOWN_CLIENT_ORDER_ID = "12"
    WAREHOUSE_REQUEST_REJECTED = "13"


class ListOrderStatus(StrEnum):
    REJECT = "7"


class PriceType(StrEnum):
    PERCENTAGE = "1"
    DISCOUNT = "4"
    YIELD = "9"


class SecurityIDSource(StrEnum):
    ISIN = "4"


class PartyIDSource(StrEnum):
    BIC = "B"
    LEI = "N"


class ClearedIndicator(StrEnum):
    NOT_CLEARED = "0"
    CLEARED = "1"


class RegulatoryTradeIDEvent(StrEnum):
    INITIAL_BLOCK_TRADE = "0"


class RegulatoryTradeIDType(StrEnum):
    CURRENT = "0"
    TRADING_VENUE_TRANSACTION_IDENTIFIER = "5"
