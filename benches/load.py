"""Loads a server on loopback while every worker is busy and the store is full, and prints what clients see.

Needs Linux. It takes about three minutes and 1 GB of disk.
"""

import argparse
import asyncio
import json
import os
import time
from collections import Counter
from typing import Any

from server import RECTANGLE, Server, build, hardware, serving

POLL_INTERVAL = 0.2
SUBMITTERS = 16
JOB_SIZE = 10_000
ROOMY = {"TOUCHDOWN_MAX_QUEUED_TASKS": "10000000"}


class Client:
    """One connection that is kept alive. A library's client would use up the cores that the server needs."""

    def __init__(self, streams: tuple[asyncio.StreamReader, asyncio.StreamWriter], statuses: Counter[int]) -> None:
        (self.reader, self.writer), self.statuses = streams, statuses

    async def send(self, method: str, path: str, body: bytes = b"") -> bytes:
        self.writer.write(
            f"{method} {path} HTTP/1.1\r\nhost: localhost\r\ncontent-length: {len(body)}\r\n\r\n".encode() + body
        )
        head = (await self.reader.readuntil(b"\r\n\r\n")).lower()
        self.statuses[int(head.split()[1])] += 1
        return await self.reader.readexactly(int(head.partition(b"content-length:")[2].split()[0]))


class Load:
    def __init__(self, server: Server) -> None:
        self.server = server
        self.statuses: Counter[int] = Counter()

    async def connect(self) -> Client:
        host, port = self.server.url.removeprefix("http://").split(":")
        return Client(await asyncio.open_connection(host, int(port)), self.statuses)

    async def submit(self, request: dict[str, Any], query: str = "") -> str:
        reply = await (await self.connect()).send("POST", f"/v1/jobs{query}", json.dumps(request).encode())
        return f"/v1/jobs/{json.loads(reply)['id']}"

    async def fill(self, runs: int) -> list[str]:
        """Repeats one cheap run, which the store copies rather than solves."""
        request = {"geometry": RECTANGLE, "epsilon": [0.1] * JOB_SIZE, "solver": {"tolerance": 1e-3}}
        jobs = [await self.submit(request) for _ in range(runs // JOB_SIZE)]
        for job in jobs:
            await (await self.connect()).send("GET", f"{job}?wait=3600")
        return jobs

    async def poll(self, jobs: list[str], pollers: int, seconds: float) -> list[float]:
        async def poller(number: int) -> list[float]:
            client, waits = await self.connect(), []
            due = time.perf_counter() + POLL_INTERVAL * number / pollers
            for _ in range(round(seconds / POLL_INTERVAL)):
                await asyncio.sleep(due - time.perf_counter())
                await client.send("GET", jobs[number % len(jobs)])
                # Counted from when it was due, so that a stall cannot hide by delaying the next poll.
                waits.append(time.perf_counter() - due)
                due += POLL_INTERVAL
            return waits

        return sorted(wait for waits in await asyncio.gather(*map(poller, range(pollers))) for wait in waits)

    async def flood(self, count: int) -> float:
        async def submitter(first: int) -> None:
            client = await self.connect()
            for number in range(first, count, SUBMITTERS):
                request = {"geometry": RECTANGLE, "epsilon": 0.02 + 1e-6 * number + 1e-12 * self.statuses[202]}
                await client.send("POST", "/v1/jobs", json.dumps(request).encode())

        began = time.perf_counter()
        await asyncio.gather(*map(submitter, range(SUBMITTERS)))
        return count / (time.perf_counter() - began)


async def measure(server: Server, runs: int, rounds: int) -> None:
    load, began = Load(server), time.perf_counter()
    jobs = await load.fill(runs)
    print(f"Stored {runs} runs at {runs / (time.perf_counter() - began):.0f} a second\n")
    busy = await load.submit({"geometry": RECTANGLE, "epsilon": {"from": 0.01, "to": 0.02, "count": JOB_SIZE}})
    print("| Round | 200 pollers: median ms | p99 ms | Submissions a second | Server's MB |\n" + "|---" * 5 + "|")
    for number in range(1, rounds + 1):
        waits = await load.poll([busy] * len(jobs) + jobs, pollers=200, seconds=10)
        rate = await load.flood(5000)
        median, p99 = (1e3 * waits[int(share * len(waits))] for share in (0.5, 0.99))
        print(f"| {number} | {median:.1f} | {p99:.1f} | {rate:.0f} | {server.resident_megabytes():.0f} |")
    print(f"\nReplies by status: {dict(load.statuses)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=100_000)
    parser.add_argument("--rounds", type=int, default=4)
    arguments = parser.parse_args()
    binary = build()
    print(f"On {hardware()}")
    with serving(binary, os.cpu_count() or 1, ROOMY) as server:
        asyncio.run(measure(server, arguments.runs, arguments.rounds))


if __name__ == "__main__":
    main()
