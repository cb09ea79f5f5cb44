"""Change a study or a formula word by word, as random bytes seldom get past the parser to the kernel."""

import random
import re

WORD, NUMBER = r"[a-z_]\w*", r"\d+(?:\.\d+)?"
NUMBERS = ["0", "1", "2", "-1", "0.5", "0.1", "7", "50", "1e-12", "1e9", "1e300", "2020", "2024.5", "2030"]
FORMS = ["{} * {}", "{} + {}", "{} - {}", "{} / {}", "{} ^ {}", "{} % {}", "({} < {})", "(1 if {} else {})"]
FORMS += [f"{name}({{}})" for name in ("sum", "exp", "log", "sqrt", "floor", "sin", "at_start", "slope")]
PAIR = r"\w+: [\w.]+(?=[,}])"  # a key and its value, inside braces


def mutate(text, seeds, seed):
    """One change. Words come from the text itself; whole entries also from the `seeds`."""
    choose = random.Random(seed).choice
    words = [*re.findall(WORD, " ".join(re.findall(r": ([^:,{}\n]+)(?![^,{}\n]*:)", text)) or text), "time"]

    def term():
        return choose([choose(words), choose(NUMBERS)])

    pattern, new = choose(
        [
            (NUMBER, lambda old: choose(NUMBERS)),
            (rf"\b{NUMBER}\b(?!:)", lambda old: choose(FORMS).format(old, term())),
            (rf"\b{WORD}\b(?![:(])", lambda old: choose(words)),
            (rf"\b{WORD}\b(?![:(\[])", lambda old: choose(FORMS).format(old, term())),
            (PAIR, lambda old: f"{old}, {choose(re.findall(PAIR, seeds) or [old])}"),
            (rf", {PAIR}", lambda old: ""),
            (r"(?m)^  .*\n", lambda old: ""),
        ]
    )
    found = list(re.finditer(pattern, text))
    if not found:
        return text
    match = choose(found)
    return text[: match.start()] + new(match[0]) + text[match.end() :]
