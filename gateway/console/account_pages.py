"""The pages that a person who is limited to accounts may use, by their routes' paths. Every other page refuses them.

Add a page only if all that it reads goes through `store.scope`, and all that it changes goes through a plan.
"""

ACCOUNT_SCOPED = frozenset(
    {
        *("/", "/search", "/results.{form}", "/pulse", "/sign-out"),
        *("/orders", "/trades", "/trades/{id}", "/list/allocate", "/list/cancel"),
        *("/list/enquire", "/outcomes/{id}", "/orders/{id}/amend", "/cash", "/cash.{form}"),
        *("/exchanges", "/order-results.{form}", "/trade-results.{form}", "/selected.{form}"),
        *("/ticket", "/ticket/mirror"),
        *("/approvals", "/approvals/{id}", "/upload", "/imports", "/list/send-again", "/exchanges/{id}/send-again"),
        *(f"/imports/{{id}}{action}" for action in ("", "/check", "/file", "/cancel", "/send-again")),
        *(
            f"/{kind}/{{id}}{action}"
            for kind in ("exchanges", "orders")
            for action in ("", "/allocate", "/reallocate", "/cancel", "/enquire")
        ),
    }
)
