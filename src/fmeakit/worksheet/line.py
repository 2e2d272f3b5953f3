"""One line of a table, with its cells named."""

import msgspec

from fmeakit.model import Doubt

# Joins the cells of a field that has several columns.
PART = "\x1f"
# Starts a list of effects that has one on each line, and is not to be split in any other way.
EXACT = "\x1e"


class Row(msgspec.Struct):
    """`more` holds the lines below that only add an effect or an action. `link` is the row's id, if it has one."""

    line: int
    id: str = ""
    higher_item: str = ""
    item_code: str = ""
    item: str = ""
    lower_item: str = ""
    higher_function: str = ""
    function: str = ""
    lower_function: str = ""
    requirement: str = ""
    scenario: str = ""
    mode: str = ""
    local_effect: str = ""
    next_effect: str = ""
    effect: str = ""
    s: str = ""
    characteristic: str = ""
    cause: str = ""
    mechanism: str = ""
    o: str = ""
    prevention: str = ""
    detection_control: str = ""
    controls: str = ""
    compensation: str = ""
    d: str = ""
    rpn: str = ""
    ap: str = ""
    limit: str = ""
    action: str = ""
    owner: str = ""
    due: str = ""
    status: str = ""
    action_taken: str = ""
    done_on: str = ""
    reason_not_to_act: str = ""
    revised_s: str = ""
    revised_o: str = ""
    revised_d: str = ""
    revised_rpn: str = ""
    revised_ap: str = ""
    part_type: str = ""
    quantity: str = ""
    equipment_s: str = ""
    mitigated_s: str = ""
    rate: str = ""
    mode_rate: str = ""
    factor: str = ""
    share: str = ""
    beta: str = ""
    hours: str = ""
    probability: str = ""
    safety_related: str = ""
    classification: str = ""
    coverage: str = ""
    latent_coverage: str = ""
    cost: str = ""
    evidence: str = ""
    remarks: str = ""
    custom: dict[str, str] = {}
    more: tuple["Row", ...] = ()
    doubts: tuple[Doubt, ...] = ()
    link: str = ""


FIELDS = Row.__struct_fields__[1:-4]
