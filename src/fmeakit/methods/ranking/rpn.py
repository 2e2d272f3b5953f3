"""Risk priority number (GOST R 27.303 B.4.2; GOST R 51901.12 §5.3.2; GOST R 51814.2 §6.5.7)."""


def rpn(s: float, o: float, d: float | None = None) -> float:
    """S·O·D, or S·O where detection is not rated."""
    product = s * o if d is None else s * o * d
    # Rounded so that binary noise cannot lift a product of decimal ratings past the limit.
    return round(product, 9)


def harm(s_people: float, s_equipment: float, o: float) -> tuple[float, float, float]:
    """The risk to people, the risk to equipment and their sum (GOST R 27.303 F.10)."""
    people, equipment = rpn(s_people, o), rpn(s_equipment, o)
    return people, equipment, people + equipment
