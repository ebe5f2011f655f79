import numpy as np

from sakiyomi.engine.native.kernel import layout, new_record
from sakiyomi.protocols.mpi.mirror import BLOCK, Mirror, apply_changes

ROOT = layout(seat=np.int8, table=(np.int64, 1000), weights=(np.float32, 50_000), last=np.int8)


def test_only_what_has_changed_is_sent_and_never_the_table():
    root, copy = new_record(ROOT), new_record(ROOT)
    mirror = Mirror(root)
    root["seat"], root["table"], root["weights"], root["last"] = 1, 2, np.arange(50_000), 3
    apply_changes(copy, mirror.changes())
    assert mirror.changes() == b""
    root["weights"][7], root["last"] = 0, 4
    changes = mirror.changes()
    assert len(changes) < 2 * BLOCK + 32
    apply_changes(copy, changes)
    assert all(np.array_equal(root[name], copy[name]) for name in ("seat", "weights", "last"))
    assert not copy["table"].any()
