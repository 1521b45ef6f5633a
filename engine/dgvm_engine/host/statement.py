"""The outputs that a driver takes from its plants' monthly census."""

import numpy as np

from dgvm_engine.host.account import Account


class Statement:
    """The plants' stocks as of their last census, and their fluxes as means over a call.

    Each kind is one block of memory, so that a call in which no month ends costs three array operations.
    """

    def __init__(self, account: Account) -> None:
        self._account = account
        self.amounts, self._amounts = account.fluxes.outputs.packed()
        """The amount of each flux since the call began."""
        stocks, self._stocks = account.stocks.outputs.packed()
        fluxes, self._fluxes = account.fluxes.outputs.packed()
        self.outputs = stocks.joined(fluxes)
        self.begin()

    def begin(self) -> None:
        """Start a call."""
        self._amounts.fill(0.0)

    def book_month(self) -> None:
        """Add the fluxes of the last census to the `amounts`."""
        self._amounts += self._account.fluxes.block

    def publish(self, per_second: float) -> None:
        """Bring the `outputs` up to date, at the end of a call of 1/`per_second` seconds."""
        np.copyto(self._stocks, self._account.stocks.block)
        np.multiply(self._amounts, per_second, out=self._fluxes)
