import pytest

import sparewise as sw


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (tmp_path / "parts").write_bytes(content if isinstance(content, bytes) else content.encode())
        return sw.read_system(tmp_path / "parts", **{"mission_time": 1000} | options)

    return read
