"""What a rank does with a job. Each handler leaves it with its next `kind` and rank.

A SEARCH goes down to a leaf, and comes back as a REPORT. Under TDS-UCT that climbs to the root.
Under the other two it starts down again from the first node whose history still holds. Each step
holds the results that its parent has not counted yet, so all reach the root exactly once.
"""

from ...native.kernel import kernel
from .. import contract as game
from ..backup import back_up_amaf, prove_from_children, prove_leaf, recall_proof, update_minimax
from ..contract import EXACT, MAX_MOVES, MAX_SEATS, Root, Simulation, State, trace_move
from ..restriction import is_allowed, keep_allowed
from ..selection import NO_VIRTUAL_REWARD, THOMPSON, TreePolicy, next_child
from ..simulation import child_towards, has_win, is_win_search_due
from ..thompson import thompson_sample
from ..tree import LEAF, ROOT_NODE, Node, add_children, has_room
from . import MP_MCTS, TDS_DF_UCT, TDS_UCT
from .history import add_to_row, job_history_holds, leave_history, node_history_holds, write_row
from .jobs import (
    EVALUATE,
    EXPAND,
    PARKED,
    REPORT,
    SEARCH,
    TRACE,
    Job,
    add_tally,
    clear_tally,
    count_results,
)
from .shard import NO_SLOT, SPARE, Shard, child_key, find_or_add, home_rank

TRIP_LEAVES = 256  # a job returns to the root after this many leaves, whatever its history says
MOST_WIN_EFFORT = 10_000  # a rank hears no messages while it looks for a forced win


@kernel
def start_trip(shard: Shard, job: Job, most_leaves: int) -> None:
    """Send a job out from the root, with a share of the playouts that are left."""
    plan, counters = shard.plan, shard.tree.counters
    leaves = min(max(counters.playouts_left // (plan.jobs * plan.job_playouts), 1), most_leaves)
    job.credit = min(leaves * plan.job_playouts, counters.playouts_left)
    counters.playouts_left -= job.credit
    job.kind, job.to, job.depth, job.steps[0].key = SEARCH, 0, 0, plan.root_key


@kernel
def _finish_trip(sim: Simulation, shard: Shard, job: Job, stopping: bool) -> None:
    sim.finished += job.steps[0].held.count
    shard.tree.counters.playouts_left += job.credit
    if stopping or not shard.tree.counters.playouts_left:
        job.kind = PARKED
        shard.usage.jobs_out -= 1
    else:
        start_trip(shard, job, TRIP_LEAVES)


@kernel
def _go_up(sim: Simulation, shard: Shard, job: Job, stopping: bool) -> None:
    """Turn the job into a REPORT to its node's parent."""
    step = job.steps[job.depth]
    node = shard.tree.nodes[step.node]
    node.pending -= 1
    if job.depth == 0:
        _finish_trip(sim, shard, job, stopping)
        return
    job.depth -= 1
    above = job.steps[job.depth]
    is_leaf = not node.child_count or node.visits == step.held.count
    if shard.plan.tree_policy.minimax and job.kind == EVALUATE and step.held.count and is_leaf:
        node.minimax = step.held.rewards[above.seat] / step.held.count
    job.kind, job.to, job.carried, job.child = REPORT, above.rank, step.held, node
    job.row_count = job.depth if shard.plan.algorithm == TDS_DF_UCT else 0
    if step.node == SPARE:
        node.proven = node.pending = 0


@kernel
def _take_result(sim: Simulation, shard: Shard, job: Job) -> None:
    """Make `sim.rewards` what the job carries."""
    job.credit -= 1
    job.carried.count = 1
    for seat in range(MAX_SEATS):
        job.carried.rewards[seat] = sim.rewards[seat]
    for level in range(job.depth if shard.plan.algorithm == TDS_DF_UCT else 0):
        add_to_row(job.rows[level], job.carried)


@kernel
def _count_here(shard: Shard, job: Job) -> None:
    step = job.steps[job.depth]
    count_results(shard.tree.nodes[step.node], job.carried)
    add_tally(step.held, job.carried)


@kernel
def _choose(sim: Simulation, shard: Shard, job: Job) -> None:
    """Select a move, add its virtual reward, and address the job to the child's rank."""
    plan, step = shard.plan, job.steps[job.depth]
    node = shard.tree.nodes[step.node]
    step.edge = next_child(shard.tree, plan.tree_policy, node, job.depth, sim.rng)
    edge = shard.tree.nodes[step.edge]
    step.move, step.seat, step.virtual_reward, job.trace_length = edge.move, edge.seat, 0, 0
    if plan.algorithm != TDS_UCT:
        write_row(shard, job.rows[job.depth], node, step.edge)
    edge.pending += plan.tree_policy.virtual_reward != NO_VIRTUAL_REWARD
    if plan.tree_policy.virtual_reward == THOMPSON:
        finished = edge.reward - shard.virtual_sums[step.edge]
        step.virtual_reward = thompson_sample(sim.rng, finished, edge.visits)
        edge.reward += step.virtual_reward
        shard.virtual_sums[step.edge] += step.virtual_reward
    if edge.proven:
        recall_proof(edge, sim)
        _take_result(sim, shard, job)
        job.kind = REPORT
        return
    job.depth += 1
    job.steps[job.depth].key = key = child_key(step.key, step.move)
    job.kind, job.to = SEARCH, home_rank(key, plan.ranks)
    job.row_count = 0 if plan.algorithm == TDS_UCT else job.depth


@kernel
def _wants_win_search(tree_policy: TreePolicy, node: Node) -> bool:
    is_short = tree_policy.win_effort * node.visits <= MOST_WIN_EFFORT
    return is_short and is_win_search_due(tree_policy, node.visits, node.attempts)


@kernel
def _next_kind(shard: Shard, job: Job) -> int:
    """Return what the job's node needs: EVALUATE, EXPAND, or just SEARCH below it."""
    tree_policy, index = shard.plan.tree_policy, job.steps[job.depth].node
    node = shard.tree.nodes[index]
    if index == SPARE or job.depth == tree_policy.depth_limit or (job.depth and node.proven):
        return EVALUATE
    if node.status == LEAF:
        expected = node.visits + (node.pending - 1) * shard.plan.job_playouts
        is_due = job.depth == 0 or expected >= tree_policy.expand_threshold
        return EXPAND if is_due and has_room(shard.tree) else EVALUATE
    if not node.child_count:
        return EVALUATE
    return EXPAND if _wants_win_search(tree_policy, node) else SEARCH


@kernel
def _go_down(sim: Simulation, shard: Shard, job: Job) -> None:
    job.kind = _next_kind(shard, job)
    if job.kind == SEARCH:
        _choose(sim, shard, job)


@kernel
def _arrive(shard: Shard, job: Job) -> None:
    """Find or make the job's node on this rank."""
    step = job.steps[job.depth]
    step.rank, step.node = job.to, ROOT_NODE
    clear_tally(step.held)
    if job.depth:
        step.slot = find_or_add(shard, step.key, job.steps[job.depth - 1].seat)
        step.node = SPARE if step.slot == NO_SLOT else shard.slots[step.slot].node
    shard.tree.nodes[step.node].pending += 1
    if job.depth and shard.plan.algorithm == MP_MCTS and _next_kind(shard, job) != EVALUATE:
        leave_history(shard, shard.slots[step.slot], job)


@kernel
def _replay(root: Root, state: State, sim: Simulation, job: Job) -> None:
    sim.trace_length = sim.plies_left = 0
    game.begin(root, state, sim)
    for level in range(job.depth):
        game.play(root, state, job.steps[level].move)
        trace_move(sim, job.steps[level].seat, job.steps[level].move)


@kernel
def _expand(root: Root, state: State, sim: Simulation, shard: Shard, job: Job) -> None:
    """Give a node its edges, and look for a forced win if that is due."""
    tree, tree_policy = shard.tree, shard.plan.tree_policy
    node = tree.nodes[job.steps[job.depth].node]
    _replay(root, state, sim, job)
    if node.status == LEAF:
        count = game.list_moves(root, state, sim)
        if not job.depth:
            count = keep_allowed(tree.counters.restriction, sim, count)
        add_children(tree, node, game.seat_to_move(root, state), sim, count, MAX_MOVES)
    is_due = node.child_count > 0 and _wants_win_search(tree_policy, node)
    if is_due and has_win(root, state, sim, tree_policy, node):
        if not job.depth and not is_allowed(tree.counters.restriction, sim.moves[0]):
            return
        winner = tree.nodes[child_towards(tree, node, sim.moves[0])]
        if not winner.proven:
            prove_leaf(winner, sim, EXACT)


@kernel
def _keep_trace(sim: Simulation, job: Job) -> None:
    job.trace_length = min(sim.trace_length, TRACE)
    for time in range(job.trace_length):
        job.trace[time] = sim.trace[time]
    for seat in range(MAX_SEATS):
        job.traced_rewards[seat] = sim.rewards[seat]


@kernel
def _evaluate(root: Root, state: State, sim: Simulation, shard: Shard, job: Job) -> bool:
    """Make one playout, so that messages wait no longer. Return whether the leaf wants more."""
    plan, step = shard.plan, job.steps[job.depth]
    node = shard.tree.nodes[step.node]
    if node.proven:
        recall_proof(node, sim)
    else:
        _replay(root, state, sim, job)
        if game.evaluate(root, state, sim) and plan.tree_policy.solver:
            prove_leaf(node, sim, EXACT)
        if plan.tree_policy.rave:
            _keep_trace(sim, job)
    _take_result(sim, shard, job)
    _count_here(shard, job)
    return job.credit > 0 and step.held.count < plan.job_playouts and not node.proven


@kernel
def _update_edge(shard: Shard, job: Job) -> None:
    step, child = job.steps[job.depth], job.child
    edge = shard.tree.nodes[step.edge]
    edge.pending -= shard.plan.tree_policy.virtual_reward != NO_VIRTUAL_REWARD
    if step.virtual_reward:
        edge.reward -= step.virtual_reward
        shard.virtual_sums[step.edge] -= step.virtual_reward
    count_results(edge, job.carried)
    if edge.proven or not job.carried.count:
        return
    edge.minimax = child.minimax
    if child.proven:
        for seat in range(MAX_SEATS):
            edge.proof[seat] = child.proof[seat]
        edge.plies_left, edge.proven = child.plies_left, child.proven


@kernel
def _update_amaf(sim: Simulation, shard: Shard, job: Job) -> None:
    """To the core, this is a simulation that began at the job's node."""
    sim.trace_length, sim.path[0] = job.trace_length - job.depth, job.steps[job.depth].node
    for time in range(sim.trace_length):
        sim.trace[time] = job.trace[job.depth + time]
    for seat in range(MAX_SEATS):
        sim.rewards[seat] = job.traced_rewards[seat]
    back_up_amaf(shard.tree, sim, 1)


@kernel
def _report(sim: Simulation, shard: Shard, job: Job) -> bool:
    """Count a child's results, and return whether the job may go down again from here."""
    tree, plan, step = shard.tree, shard.plan, job.steps[job.depth]
    node, carried = tree.nodes[step.node], job.carried
    _update_edge(shard, job)
    if plan.tree_policy.minimax and carried.count:
        mean = carried.rewards[node.seat] / carried.count
        update_minimax(tree, node, mean, plan.tree_policy.minimax_doubt)
    _count_here(shard, job)
    if job.trace_length:
        _update_amaf(sim, shard, job)
    if tree.nodes[step.edge].proven and not node.proven:
        prove_from_children(tree, node)
    if job.depth == 0 or node.proven or plan.algorithm == TDS_UCT:
        return False
    if plan.algorithm == MP_MCTS:
        return node_history_holds(shard, shard.slots[step.slot], job) and job.credit > 0
    return job.credit > 0 and job_history_holds(shard, job)


@kernel
def handle(
    root: Root, state: State, sim: Simulation, shard: Shard, job: Job, stopping: bool
) -> int:
    """Take a job one step further, or if `stopping` one step home. Return the kind of work done."""
    done, goes_on = job.kind, not stopping
    if done == SEARCH:
        _arrive(shard, job)
    elif done == REPORT:
        goes_on &= _report(sim, shard, job)
    elif stopping or (done == EXPAND and _next_kind(shard, job) != EXPAND):
        done = SEARCH  # turned back, or another job has done it
    elif done == EXPAND:
        _expand(root, state, sim, shard, job)
    elif _evaluate(root, state, sim, shard, job):
        return done
    else:
        goes_on = False
    if goes_on:
        _go_down(sim, shard, job)
    else:
        _go_up(sim, shard, job, stopping)
    return done
