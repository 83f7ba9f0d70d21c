"""A recipe's messages, as plainly as docs/collisions.md describes them."""


def recipe_of(*words, **more):
    return {"format": "qhfm-rs collision recipe", "version": 1, "words": list(words), **more}


def bits_of(recipe):
    texts = []
    for word in recipe["words"]:
        pieces = (
            texts[p] if isinstance(p, int) else p if isinstance(p, str) else p[0] * p[1]
            for p in word
        )
        texts.append("".join(pieces))
    return texts[-2:]


def messages_of(recipe):
    return tuple(int(text or "0", 2).to_bytes(len(text) // 8) for text in bits_of(recipe))
