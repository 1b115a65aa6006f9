"""What a row of the benchmark is, and the rows under the central daemon."""
from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Sequence

import checkers
import models
from checkers import Peer

FAMILIES = {"path": models.path, "ring": models.ring}


@dataclass(frozen=True)
class Variant:
    """The same stabcheck on the same question, run in another way."""

    name: str
    arguments: Sequence[str] = ()
    threads: int | None = None


@dataclass(frozen=True)
class Row:
    name: str
    work: str
    # Of `stabcheck check`.
    arguments: Sequence[str]
    peers: Sequence[Peer] = ()
    # Seconds for each run, unless --cap says otherwise.
    cap: float = 60
    threads: int | None = None
    # An earlier row of ours that this one is compared with, per state.
    baseline: str | None = None
    by_default: bool = True
    variants: Sequence[Variant] = ()
    # The variants are run only if we take longer than this.
    seconds_for_variants: float = 0


def question(protocol: str, graph: str, *more: str) -> list[str]:
    """A bundled protocol goes by name, so that an earlier release reads its own copy."""
    return [protocol, "--graph", graph, *more]


def k_state(name: str, n: int, k: int, engine: str, against: Sequence[str] = ()) -> Row:
    ascending = models.k_state_smv(n, k, descending=False)
    peers = [checkers.spin(models.k_state_promela(n, k), k ** n, cycles=True),
             checkers.nusmv([("descending", models.k_state_smv(n, k, descending=True), True),
                             ("ascending", ascending, True), ("ascending", ascending, False)]),
             checkers.protocon(models.k_state_protocon(n, k))]
    return Row(name, f"K-state, K={k}, `ring:{n}`, {engine}",
               question("dijkstra_k_state", f"ring:{n}", "-D", f"K={k}", "--property", "one_token",
                        "--engine", engine),
               [peer for peer in peers if peer.name in against])


def quasi(name: str, graph: str, tags: int, claim: str, engine: str) -> Row:
    return Row(name, f"quasi, tags={tags}, `{claim}`, `{graph}`, {engine}",
               question("quasi_rendezvous", graph, "-D", f"tags={tags}", "--property", claim,
                        "--engine", engine))


def quasi_model(graph: str, tags: int) -> models.QuasiRendezvous:
    family, nodes = graph.split(":")
    return models.QuasiRendezvous(FAMILIES[family](int(nodes)), tags)


def clean_start(name: str, graph: str, tags: int, about_states: int) -> Row:
    model = quasi_model(graph, tags)
    return replace(quasi(name, graph, tags, "clean_start", "explicit"), cap=150, peers=[
        checkers.spin(models.clean_start_promela(model), about_states, cycles=False),
        checkers.rumur(models.clean_start_murphi(model))])


def exactly_once(name: str, graph: str, tags: int) -> Row:
    """We decide every link, and NuSMV one."""
    model = quasi_model(graph, tags)
    return replace(quasi(name, graph, tags, "exactly_once", "auto"), peers=[checkers.nusmv([
        ("one link; ordered by link", models.one_link_smv(model, link_order=True), True),
        ("one link; ordered by process", models.one_link_smv(model, link_order=False), True)])])


def one_thread(name: str, row: Row) -> Row:
    return replace(row, name=name, work=row.work + ", one thread", peers=(), threads=1,
                   baseline=row.name)


def sweeps(nodes: int) -> list[Row]:
    """The protocols as printed: the claim that each is named for, then all that its file states."""
    claims = {"read_checking": "no_lost_change", "weak_rendezvous": "no_loss",
              "quasi_rendezvous": "exactly_once"}
    graph = f"connected:{nodes}"
    return [Row(f"connected-{protocol.split('_')[0]}", f"{protocol}, `{claim}`, `{graph}`, auto",
                question(protocol, graph, "--property", claim))
            for protocol, claim in claims.items()] + [
        Row(f"everything-{protocol.split('_')[0]}", f"{protocol}, every property, `{graph}`, auto",
            question(protocol, graph), cap=600, by_default=False) for protocol in claims]


def scaling_rows() -> list[Row]:
    """Each explicit form on one thread and on two, and on a space ten times as large."""
    dense = k_state("dense", 9, 9, "explicit")
    unreduced = k_state("past-2to32", 9, 12, "explicit")
    sparse = quasi("sparse", "path:5", 3, "clean_start", "explicit")
    dense_large = replace(k_state("dense-large", 9, 12, "explicit"), baseline="dense")
    sparse_large = replace(quasi("sparse-large", "ring:5", 3, "clean_start", "explicit"),
                           baseline="sparse")
    return [dense, dense_large, one_thread("dense-1", dense_large),
            replace(unreduced, work=unreduced.work + ", unreduced", baseline="dense", cap=200,
                    arguments=[*unreduced.arguments, "--no-reduce"]),
            sparse, sparse_large, one_thread("sparse-1", sparse_large)]


def full_rows() -> list[Row]:
    symbolic_peers = ("NuSMV", "Protocon")
    return [
        replace(k_state("kstate-8", 8, 8, "explicit", ("SPIN", *symbolic_peers)), cap=120),
        clean_start("clean-ring3", "ring:3", 3, 4_700_000),
        clean_start("clean-path4", "path:4", 3, 46_000_000),
        k_state("kstate-9", 9, 9, "auto", symbolic_peers),
        k_state("kstate-10", 10, 10, "auto", symbolic_peers),
        exactly_once("once-path3", "path:3", 3),
        exactly_once("once-path4", "path:4", 3),
        exactly_once("once-ring3", "ring:3", 3),
        *sweeps(4),
        *scaling_rows(),
    ]


def tiny_rows() -> list[Row]:
    """With failing questions too, to show that the peers' models can fail."""
    everyone = ("SPIN", "NuSMV", "Protocon")
    dense = k_state("kstate-5", 5, 5, "explicit", everyone)
    return [dense, one_thread("dense-1", dense), k_state("kstate-fails", 5, 3, "auto", everyone),
            clean_start("clean-path2", "path:2", 3, 1000), exactly_once("once-path2", "path:2", 3),
            exactly_once("once-fails", "path:2", 2), *sweeps(2)]
