"""Random structures as text, and truth tables to check them by."""

from itertools import product


def states_of(stages):
    return list(product((False, True), repeat=len(stages)))


def holds(tree, up):
    return up[tree] if isinstance(tree, int) else sum(holds(member, up) for member in tree.members) >= tree.k


def random_text(rng, names, repeats=0, votes=True):
    pieces = ['"' + name.replace('"', '""') + '"' if rng.random() < 0.4 else name for name in names]
    pieces += rng.choices(pieces, k=repeats)
    while len(pieces) > 1:
        rng.shuffle(pieces)
        members, pieces = pieces[: (count := rng.randint(2, 4))], pieces[count:]
        ways = [f"({word.join(members)})" for word in (" and ", " or ")] + [f"2 of ({', '.join(members)})"] * votes
        pieces.append(rng.choice(ways))
    return pieces[0]
