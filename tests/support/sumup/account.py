"""One merchant's account at the stand-in: what each call does to it, and what payers do."""

import re
import secrets
from datetime import UTC, datetime
from decimal import Decimal
from uuid import uuid4

from tests.support.sumup import shapes

MERCHANT, API_KEY, PAIRING_CODE = "MC0X0ABC", "sup_sk_standin", "4WLFDSBF"
ROUTES = []


class Refusal(Exception):
    def __init__(self, status, body):
        self.status, self.body = status, body


def problem(status, detail):
    return Refusal(status, {"type": "https://sumup.example/problem", "status": status, "detail": detail})


def coded(status, code):
    return Refusal(status, {"error_code": code, "message": code.replace("_", " ").capitalize()})


def route(method, path, takes=None, gives=None, status=200):
    def declare(action):
        pattern = re.compile(path.replace("*", "([^/]+)").replace("/M", f"/merchants/{MERCHANT}"))
        ROUTES.append((method, pattern, takes, gives, status, action))
        return action

    return declare


def stamps():
    return dict.fromkeys(("created_at", "updated_at"), datetime.now(UTC).isoformat())


def exact(amount):
    return Decimal(str(amount))


class Account:
    def __init__(self, url):
        self.url = url
        self.checkouts, self.transactions, self.readers, self.at_readers = [], [], [], []
        self.is_reader_online = True

    @property
    def refunds(self):
        return [event["amount"] for transaction in self.transactions for event in transaction["events"]]

    def pay(self, checkout=None, **otherwise):
        """The newest checkout. `otherwise` makes SumUp report something else than was asked."""
        checkout = checkout or self.checkouts[-1]
        checkout |= otherwise
        transaction = self._transact(checkout["amount"], checkout["currency"], "SUCCESSFUL")
        checkout["transactions"].append({key: transaction[key] for key in shapes.ListedTransaction.model_fields})
        checkout |= {"status": "PAID", "transaction_id": transaction["id"]}
        checkout["transaction_code"] = transaction["transaction_code"]

    def tap(self, status="SUCCESSFUL", request=None, **otherwise):
        """A card is held to the reader."""
        request = request or self.at_readers[-1]
        total, request["status"] = request["total_amount"], status.lower()
        transaction = self._transact(total["value"] / 10 ** total["minor_unit"], total["currency"], status)
        transaction["client_transaction_id"] = request["client_transaction_id"]
        if "affiliate" in request:
            transaction["foreign_transaction_id"] = request["affiliate"]["foreign_transaction_id"]
        transaction |= otherwise

    def _transact(self, amount, currency, status):
        names = {"id": str(uuid4()), "transaction_code": f"T{secrets.token_hex(4).upper()}", "merchant_code": MERCHANT}
        self.transactions.append(names | {"amount": amount, "currency": currency, "status": status, "events": []})
        return self.transactions[-1]

    @staticmethod
    def _among(rows, key, value):
        found = next((each for each in rows if each.get(key) == value), None)
        if found is None:
            raise problem(404, "There is no such thing.")
        return found

    @route("GET", "/v1/M", gives=shapes.Merchant)
    def show_merchant(self):
        usual = {"country": "NL", "default_currency": "EUR", "default_locale": "nl-NL", "sandbox": True}
        return {"merchant_code": MERCHANT, **usual, **stamps()}

    @route("POST", "/v0.1/checkouts", shapes.NewCheckout, shapes.Checkout, 201)
    def create_checkout(self, hosted_checkout=None, **body):
        if body["merchant_code"] != MERCHANT:
            raise coded(403, "FORBIDDEN")
        if self.list_checkouts(body["checkout_reference"]):
            raise coded(409, "DUPLICATED_CHECKOUT")
        checkout = body | {"id": str(uuid4()), "status": "PENDING", "transactions": []}
        if hosted_checkout == {"enabled": True}:
            checkout["hosted_checkout_url"] = f"{self.url}/pay/{checkout['id']}"
        self.checkouts.append(checkout)
        return checkout

    @route("GET", "/v0.1/checkouts", gives=list[shapes.Checkout])
    def list_checkouts(self, checkout_reference):
        return [each for each in self.checkouts if each["checkout_reference"] == checkout_reference]

    @route("GET", "/v0.1/checkouts/*", gives=shapes.Checkout)
    def show_checkout(self, checkout_id):
        return self._among(self.checkouts, "id", checkout_id)

    @route("DELETE", "/v0.1/checkouts/*", gives=shapes.Checkout)
    def deactivate_checkout(self, checkout_id):
        checkout = self.show_checkout(checkout_id)
        if checkout["status"] == "PAID":
            raise coded(409, "CHECKOUT_PROCESSED")
        checkout["status"] = "EXPIRED"
        return checkout

    @route("GET", "/v2.1/M/transactions", gives=shapes.Transaction)
    def show_transaction(self, **query):
        [(key, value)] = query.items()
        return self._among(self.transactions, key, value)

    @route("POST", "/v1.0/M/payments/*/refunds", shapes.NewRefund, dict, 201)
    def refund(self, transaction_id, amount=None):
        transaction = self.show_transaction(id=transaction_id)
        left = exact(transaction["amount"]) - sum(
            exact(each["amount"]) for each in transaction["events"] if each["status"] != "FAILED"
        )
        if exact(amount or left) > left:
            raise problem(422, "That is more than is left of the transaction.")
        event = {"id": len(self.refunds), "type": "REFUND", "status": "REFUNDED", "amount": float(amount or left)}
        transaction["events"].append(event)
        transaction["status"] = "REFUNDED"
        return {}

    @route("POST", "/v0.1/M/readers", shapes.NewReader, shapes.Reader, 201)
    def pair_reader(self, pairing_code, name):
        if pairing_code != PAIRING_CODE:
            raise problem(404, "No reader shows this code.")
        device = {"identifier": f"U1DT3NA0{len(self.readers)}", "model": "solo"}
        reader = {"id": f"rdr_{secrets.token_hex(13)}", "name": name, "status": "paired", "device": device}
        self.readers.append(reader | stamps())
        return self.readers[-1]

    @route("GET", "/v0.1/M/readers", gives=shapes.Readers)
    def list_readers(self):
        return {"items": self.readers}

    @route("DELETE", "/v0.1/M/readers/*")
    def unpair_reader(self, reader_id):
        self.readers.remove(self._among(self.readers, "id", reader_id))

    @route("POST", "/v0.1/M/readers/*/checkout", shapes.NewReaderCheckout, shapes.Accepted, 201)
    def charge_on_reader(self, reader_id, **body):
        self._among(self.readers, "id", reader_id)
        if not self.is_reader_online or self._waiting_at(reader_id):
            kind = "READER_BUSY" if self.is_reader_online else "READER_OFFLINE"
            raise Refusal(422, {"errors": {"type": kind, "detail": "The reader cannot take it."}})
        names = {"checkout_id": str(uuid4()), "client_transaction_id": str(uuid4())}
        self.at_readers.append(body | names | {"reader_id": reader_id, "status": "pending"})
        return {"data": names}

    @route("GET", "/v0.1/M/readers/*/checkout/*", gives=shapes.ReaderCheckout)
    def show_reader_checkout(self, _reader_id, checkout_id):
        request = self._among(self.at_readers, "checkout_id", checkout_id)
        known = {key: request[key] for key in ("checkout_id", "client_transaction_id", "status", "total_amount")}
        device = {
            "reader_serial_number": "1",
            "reader_firmware_version": "3",
            "payment_type": "card",
            "card_type": "debit",
        }
        unset = dict.fromkeys(("payment_status", "installments", "valid_until"))
        return {"data": known | device | unset | stamps()}

    @route("POST", "/v0.1/M/readers/*/terminate", status=202)
    def terminate(self, reader_id):
        if not self.is_reader_online:
            raise Refusal(422, {"errors": {"detail": "The reader is offline."}})
        for request in self._waiting_at(reader_id):
            request["status"] = "cancelled"

    def _waiting_at(self, reader_id):
        return [each for each in self.at_readers if (each["reader_id"], each["status"]) == (reader_id, "pending")]
