"""The routes that a caller who is limited to accounts may use, by name. Every other route refuses them.

Add a route only if all that it reads goes through `store.scope`, and all that it changes goes through a plan.
"""

ACCOUNT_SCOPED = frozenset(
    {
        *("submit_exchange", "list_exchanges", "get_exchange", "get_timeline"),
        *("allocate_exchange", "cancel_exchange", "ask_status"),
        *("submit_order", "list_orders", "get_order", "get_order_timeline"),
        *("allocate_order", "cancel_order", "ask_order_status", "amend_order"),
        *("submit_list", "get_list", "allocate_list", "cancel_list", "ask_list_status"),
        *("import_file", "list_imports", "get_import", "get_import_file", "send_import", "cancel_import"),
        *("ask_import_status", "send_import_again", "send_list_again", "send_exchange_again"),
        *("list_approvals", "get_approval", "approve", "decline", "withdraw"),
        *(f"{verb}_{kind}" for verb in ("approve", "decline") for kind in ("exchange", "order", "list", "import")),
        *("get_order_results", "get_trade_results", "get_cash"),
        *("list_trades", "list_events", "stream_events", "get_results", "show_mirrors"),
    }
)
