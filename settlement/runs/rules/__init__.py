"""The arithmetic of a settlement run, as pure functions of its pinned inputs."""
