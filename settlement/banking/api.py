from iso_core.api.endpoints import Endpoint

ROUTES: dict[str, type[Endpoint]] = {}
