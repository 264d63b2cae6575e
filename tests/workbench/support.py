import json
import re
import time

PORT = 8794

SHOP = """\
# The head.
name = "Pins"

[horizon]
period_length = 60  # an hour

[machines]
saw = {}  # the old one
lathe = { count = 2 }

# About pins.
[products.pin]
demand = [2, 3]  # by period
operations = [
  # The first step.
  { name = "cut", on = { saw = 3 } },  # quick
  { name = "turn", on = { lathe = 4.50 } },  # slow
]

# About rods.
[products.rod]
demand = [1, 1]
operations = [{ name = "cut", on = { saw = 5 } }]
"""

NO_DEMAND = (
    '[horizon]\nperiod_length = 9\n[products.pin]\noperations = [{name = "a", on = {m = 1}}]\n'
)


def state_of(client, file="shop.toml"):
    """What an editor starts from."""
    page = client.get("/tables", query_string={"file": file}).text
    return json.loads(re.search(r'id="state">(.*?)</script>', page)[1])


def save(client, state, file="shop.toml", **changes):
    sent = {"text": state["text"], "version": state["version"]} | changes
    return client.post("/save", query_string={"file": file}, json=sent)


def wait(client, until=lambda status: not status["running"]):
    deadline = time.monotonic() + 300
    while not until(status := client.get("/progress").json):
        assert status["running"] and time.monotonic() < deadline, status
        time.sleep(0.05)
    return status


def solve(client, form, file="shop.toml"):
    """Run to the end, and return the last status."""
    started = client.post("/start", query_string={"file": file}, data=form)
    assert started.status_code == 200, started.json
    return wait(client)


def last_result(client):
    return client.application.extensions["bench"].runs.latest.result
