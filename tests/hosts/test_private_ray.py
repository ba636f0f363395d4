import ipaddress
from pathlib import Path
from zlib import crc32

import psutil
import pytest

import skerry
from tests.hosts.contract import metric
from tests.support import Bowl, Walker, is_running, wait_until


def is_loopback(address):
    ip = ipaddress.ip_address(address)
    return (getattr(ip, "ipv4_mapped", None) or ip).is_loopback


@pytest.mark.slow
def test_a_private_ray_keeps_to_this_machine_and_leaves_nothing_behind():
    seen = {}

    def look(_):
        family = [
            child
            for child in psutil.Process().children(recursive=True)
            if "tracker" not in str(child.cmdline())
        ]
        head = next(child for child in family if child.name() == "gcs_server")
        seen["family"], seen["home"] = family, Path(head.environ()["HOME"])
        seen["bootstrap"] = (seen["home"] / "ray_bootstrap_config.yaml").exists()
        connections = [connection for child in family for connection in child.net_connections()]
        seen["addresses"] = {
            end.ip for connection in connections for end in (connection.laddr, connection.raddr) if end
        }
        return True

    result = skerry.solve(Bowl(), islands=[Walker], backend="ray", seconds=120, callback=look)

    assert seen["bootstrap"]
    assert seen["addresses"]
    assert all(map(is_loopback, seen["addresses"])), seen["addresses"]
    assert metric(result, "home") == [crc32(bytes(Path.home()))] != [crc32(bytes(seen["home"]))]
    assert not seen["home"].exists()
    wait_until(lambda: not any(map(is_running, seen["family"])), seconds=10)
