"""Finding what a release offered over HTTP and at the command line, and today's code does not.

Each side is what describe.py prints. Both are first flattened to facts, under names that say where each one is.
"""

import re


def lost_from_api(released, current):
    """Return a line for each route, parameter, field or choice that is gone, retyped or newly required."""
    return _losses(dict(_api_facts(released["schema"])), dict(_api_facts(current["schema"])))


def lost_from_commands(released, current):
    """Return a line for each command, argument or choice that is gone, changed or newly required."""
    return _losses(released["commands"], current["commands"])


def lost_addresses(released, current):
    """Return a line for each address that is gone, and for each URL name that no longer gives its address."""
    named = set(map(tuple, current["addresses"]))
    served = {_shape(address) for _, address in named}
    losses = {f"{address} is gone" for _, address in released["addresses"] if _shape(address) not in served}
    losses |= {
        f"The URL name {name} no longer gives {address}"
        for name, address in released["addresses"]
        if name and (name, address) not in named
    }
    return sorted(losses)


def _shape(address):
    return re.sub(r"\{\w+\}", "{}", address)


def _losses(released, current):
    losses = []
    for place, old in released.items():
        if place in current:
            losses += (f"{place} {change}" for change in _changes(old, current[place]))
        elif "within" not in old or old["within"] in current:  # only the outermost thing that is gone is named
            losses.append(f"{place} is gone")
    for place, new in current.items():
        if new.get("required") and new["within"] in released and not released.get(place, {}).get("required"):
            losses.append(f"{place} is now required")
    return sorted(losses)


def _changes(old, new):
    for key in ("type", "format", "takes"):
        if old.get(key) not in (None, new.get(key)):
            yield f"changed its {key} from {old[key]} to {new.get(key)}" if key != "takes" else f"now takes {new[key]}"
    if old.get("enum") and new.get("enum"):
        yield from (f"lost the value {value!r}" for value in old["enum"] if value not in new["enum"])
    if old.get("many") and not new["many"]:
        yield "now takes only one value"
    if old.get("accepts null") and not new["accepts null"]:
        yield "no longer accepts null"
    if old.get("never null") and not new["never null"]:
        yield "may now be null"


def _api_facts(schema):
    for path, methods in schema["paths"].items():
        for method, operation in methods.items():
            yield (route := f"{method.upper()} {path}"), {}
            for each in operation.get("parameters", ()):
                place = f"{route} {each['in']} parameter {each['name']}"
                yield from _fields(schema, each["schema"], place, route, sent=True, required=each.get("required"))
            if body := operation.get("requestBody"):
                yield (place := f"{route} request"), {"within": route, "required": body.get("required")}
                yield from _bodies(schema, body, place, sent=True)
            for status, response in operation["responses"].items():
                yield (place := f"{route} response {status}"), {"within": route}
                yield from _bodies(schema, response, place, sent=False)


def _bodies(schema, body, within, *, sent):
    for media_type, content in body.get("content", {}).items():
        yield from _fields(schema, content.get("schema", {}), f"{within} ({media_type})", within, sent=sent)


def _fields(schema, node, place, within, *, sent, required=False, parents=()):
    """Yield the facts of a value and of everything inside it. `sent` says that the caller sends it."""
    node = _resolved(schema, node)
    facts = {key: node.get(key) for key in ("type", "format", "enum")}
    facts |= {"accepts null": node.get("nullable")} if sent else {"never null": not node.get("nullable")}
    yield place, facts | {"within": within, "required": sent and required}
    if any(node == each for each in parents):  # it holds its own kind
        return
    inside = {f".{name}": each for name, each in node.get("properties", {}).items()}
    inside |= {sign: node[key] for sign, key in (("[]", "items"), (".*", "additionalProperties")) if key in node}
    for step, each in inside.items():
        if isinstance(each, dict):
            needed = step[1:] in node.get("required", ())
            yield from _fields(schema, each, place + step, place, sent=sent, required=needed, parents=(*parents, node))


def _resolved(schema, node):
    """Follow references, so that renaming or sharing a component changes nothing."""
    if "$ref" in node:
        return _resolved(schema, schema["components"]["schemas"][node["$ref"].rpartition("/")[2]])
    for part in node.get("allOf", ()):
        node = _resolved(schema, part) | node
    return node
