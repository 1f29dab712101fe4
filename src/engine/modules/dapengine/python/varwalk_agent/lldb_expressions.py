"""Users' expressions inside LLDB, and the rule that only those that may act can change the program."""
from __future__ import annotations

import re

import lldb

from .calls import Json, Refusal, operation, present
from .lldb_session import complaint, frame_of, target, text_of

LITERAL = r"""(?<!\w)'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*\""""
ASSIGNMENT = re.compile(r"\+\+|--|<<=|>>=|(?<![=!<>])=(?!=)")
VARIABLE_PATH = re.compile(r"[A-Za-z_]\w*((\.|->)[A-Za-z_]\w*|\[\d+\])*")
# Names, numbers and operators, with nothing that could be a call or hide an assignment.
ARITHMETIC = re.compile(r"(?!.*(\bnew\b|\bdelete\b|_eq\b))[\w .+\-*/%&|^~!<>?:\[\]=]*")
UNQUALIFIED_NAME = re.compile(rf"{LITERAL}|(?:\.|->|::)\s*\w+|(?<![\w$])([A-Za-z_]\w*)\b(?!\s*::)")
END_OF_TRIAL = "varwalk_end_of_trial"
# LLDB's error for an expression that ran and has no result.
NO_RESULT = 0x1001


class NeedsCalls(Refusal):
    """It can be evaluated only if it may act."""


def _assigns(expression: str) -> bool:
    return ASSIGNMENT.search(re.sub(LITERAL, "", expression)) is not None


def _options(timeout_ms: int, may_call: bool) -> lldb.SBExpressionOptions:
    options = lldb.SBExpressionOptions()
    options.SetAllowJIT(may_call)
    options.SetAutoApplyFixIts(False)
    options.SetIgnoreBreakpoints(True)
    options.SetUnwindOnError(True)
    options.SetSuppressPersistentResult(True)
    options.SetFetchDynamicValue(lldb.eDynamicDontRunTarget)
    options.SetTimeoutInMicroSeconds(timeout_ms * 1000)
    return options


def _complaints(frame: lldb.SBFrame | None, code: str, timeout_ms: int) -> list[str]:
    """What Clang says against the code. An error at its end keeps it from running."""
    options = _options(timeout_ms, False)
    error = (frame or target()).EvaluateExpression(f"{code}\n#error {END_OF_TRIAL}\n", options).GetError()
    said = re.findall(r"^(?:error: )+<[^>]*>:\d+:\d+: (.*)", error.GetCString() or "", re.MULTILINE)
    if not said:
        raise Refusal(complaint(error))
    return [one for one in said if one != END_OF_TRIAL]


def _require_harmless(frame: lldb.SBFrame | None, expression: str, timeout_ms: int) -> None:
    """LLDB's interpreter calls nothing, but does write. Clang knows what would, once macros are expanded."""
    assumption = f"__builtin_assume(((void)(\n{expression}\n), 1));"
    complaints = _complaints(frame, f'#pragma clang diagnostic error "-Wassume"\n{assumption}', timeout_ms)
    if not complaints:
        return
    if not re.search("side.effects", complaints[0]):
        raise Refusal(complaints[0])
    # To Clang, reading a volatile variable is a side effect too.
    if ARITHMETIC.fullmatch(expression) and not _assigns(expression):
        names = re.findall(r"\b[A-Za-z_]\w*", expression)
        tests = (f"#ifdef {name}\n#error macro\n#endif\n" for name in names)
        if not _complaints(frame, "".join(tests), timeout_ms):
            return
    raise NeedsCalls('It calls or assigns. Set "allowCalls" to permit that.')


def _within_lambda(frame: lldb.SBFrame, expression: str) -> str:
    """In GCC's lambdas LLDB's compiler finds no variable, so each is replaced by its type and address."""
    def replace(match: re.Match[str]) -> str:
        value = frame.GetValueForVariablePath(match[1]) if match[1] else lldb.SBValue()
        if not value.IsValid():
            return match[0]
        value = value.GetNonSyntheticValue()
        value = value.Dereference() if value.GetType().IsReferenceType() else value
        # Not every type has a name that can be written, but a copy such as `$3` has the type.
        type_, address = f"__typeof__({value.Persist().GetName()})", value.GetLoadAddress()
        if address == lldb.LLDB_INVALID_ADDRESS:
            return f"(({type_}){value.GetValue()})" if value.GetValue() else match[0]
        return f"(*({type_} *){address:#x})"

    return UNQUALIFIED_NAME.sub(replace, expression)


def evaluate(frame: lldb.SBFrame | None, expression: str, timeout_ms: int, may_act: bool) -> lldb.SBValue:
    """Without `may_act` it calls nothing and writes nothing."""
    if frame and VARIABLE_PATH.fullmatch(expression.strip()):
        # The quick way, which also indexes containers.
        value = frame.GetValueForVariablePath(expression.strip(), lldb.eDynamicDontRunTarget)
        if value.IsValid():
            return value
    if frame and frame.FindVariable("__closure").IsValid():
        expression = _within_lambda(frame, expression)
    if not may_act:
        _require_harmless(frame, expression, timeout_ms)
    value = (frame or target()).EvaluateExpression(expression, _options(timeout_ms, may_act))
    error = value.GetError()
    if error.Success() or error.GetError() == NO_RESULT:
        return value
    said = complaint(error)
    if "without a running target" in said or "Interpreter doesn't handle" in said:
        raise NeedsCalls('It must be run, which needs a stopped program, and "allowCalls" in walks.')
    raise Refusal(said)


@operation
def evaluate_text(arguments: Json) -> Json:
    frame, expression, timeout_ms = frame_of(arguments), arguments["expression"], arguments["timeoutMs"]
    try:
        value, wrote = evaluate(frame, expression, timeout_ms, False), False
    except Refusal:
        if frame is None:
            raise
        value, wrote = evaluate(frame, expression, timeout_ms, True), True
    return present(value=text_of(value), type=value.GetDisplayTypeName(), wrote=wrote)


def _is_true(arguments: Json, may_act: bool) -> bool:
    condition = f"({arguments['condition']}\n) ? 1 : 0"
    return bool(evaluate(frame_of(arguments), condition, arguments["timeoutMs"], may_act).GetValueAsSigned())


@operation
def holds(arguments: Json) -> bool:
    if arguments["readOnly"] and _assigns(arguments["condition"]):
        raise Refusal('It assigns. To compare, write "==".')
    return _is_true(arguments, True)


@operation
def still_holds(arguments: Json) -> bool:
    try:
        return _is_true(arguments, False)
    except NeedsCalls:
        return True
