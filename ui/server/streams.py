"""The websockets. Each client is sent the newest frame once it has taken the one before."""

from __future__ import annotations

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import ExitStack, suppress

from fastapi import APIRouter, HTTPException, WebSocket, WebSocketDisconnect

from agvsim.ui.server.playback_clock import until_next_tick
from agvsim.ui.server.run import Run, as_text

router = APIRouter()

DONE, GONE = 1000, 4404  # close codes. After GONE there is no use in connecting again.
MOST_UNANSWERED = 4


@router.websocket("/api/runs/{id_}/stream")
async def stream(socket: WebSocket, id_: str) -> None:
    """Frames until the run's end, and then its summary."""
    await _serve(socket, [id_], lambda runs, _: _frames(runs[0]))


@router.websocket("/api/runs/{id_}/watch")
async def watch(socket: WebSocket, id_: str, beside: str = "") -> None:
    """All that the page shows of one or two runs, for as long as it stays."""
    await _serve(socket, [id_, beside] if beside else [id_], _views)


async def _frames(run: Run) -> AsyncIterator[str]:
    sent = None
    while True:
        ended = not run.growing and run.time >= run.horizon
        if run.recording and (frame := run.frame()) != sent:
            sent = frame
            yield frame
        if ended or run.deleted or run.status in ("failed", "cancelled"):
            break
        await asyncio.sleep(until_next_tick())
    if run.status == "done" and ended:
        yield as_text({"type": "done", "summary": run.outcome["summary"]})
    elif run.status == "failed":
        yield as_text({"type": "error", "message": run.error})
    else:
        yield as_text({"type": "cancelled"})


async def _views(runs: list[Run], answers: asyncio.Semaphore) -> AsyncIterator[str]:
    """Each holds what has changed. The page answers each, so no backlog builds up on the way."""
    sent: dict[str, str] = {}
    while not any(run.deleted for run in runs):
        await answers.acquire()
        parts = {"clock": as_text(runs[0].clock.state())}
        for number, run in enumerate(runs):
            parts[f"state{number}"] = as_text(run.state())
            if run.recording:
                parts |= {f"frame{number}": run.frame(), f"figures{number}": run.figures()}
        if changed := [f'"{key}":{text}' for key, text in parts.items() if text != sent.get(key)]:
            yield f"{{{','.join(changed)}}}"
        else:
            answers.release()
        sent = parts
        await asyncio.sleep(until_next_tick())


async def _serve(
    socket: WebSocket,
    ids: list[str],
    messages: Callable[[list[Run], asyncio.Semaphore], AsyncIterator[str]],
) -> None:
    answers = asyncio.Semaphore(MOST_UNANSWERED)

    async def listen() -> None:
        while (await socket.receive())["type"] != "websocket.disconnect":
            answers.release()

    async def speak() -> None:
        with suppress(WebSocketDisconnect, RuntimeError):  # the client went in mid-send
            try:
                runs = [socket.app.state.tasks.get(Run, id_) for id_ in ids]
            except HTTPException as error:
                await socket.send_text(as_text({"type": "error", "message": error.detail}))
                await socket.close(GONE)
                return
            with ExitStack() as stack:
                for run in runs:
                    stack.enter_context(run.watched())
                async for message in messages(runs, answers):
                    await socket.send_text(message)
            await socket.close(GONE if any(run.deleted for run in runs) else DONE)

    await socket.accept()
    halves = [asyncio.create_task(listen()), asyncio.create_task(speak())]
    try:
        ended, _ = await asyncio.wait(halves, return_when=asyncio.FIRST_COMPLETED)
        for half in ended:
            half.result()
    finally:
        for half in halves:
            half.cancel()
