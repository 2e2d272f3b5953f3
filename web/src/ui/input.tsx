import { useRef, useState } from "preact/hooks";

interface InputProps {
  value: string;
  /** Returns a message if the text cannot be taken. */
  save(text: string): string | undefined;
  label?: string;
  kind?: "line" | "long" | "number" | "date";
  placeholder?: string;
  disabled?: boolean;
}

/** Saves when it is left. A colleague's change never replaces text that is being typed. */
export function Input({ value, save, label, kind = "line", placeholder, disabled }: InputProps) {
  const [draft, setDraft] = useState<{ text: string; fault?: string } | null>(null);
  const begun = useRef<{ value: string; save: typeof save } | null>(null);

  function commit(text: string) {
    const start = begun.current;
    if (!start) return;
    // If the value changed meanwhile, saving against the old one makes the server show both.
    const fault = text === value ? undefined : (start.value === value ? save : start.save)(text);
    setDraft(fault ? { text, fault } : null);
    if (!fault) begun.current = null;
  }

  type Typing = Event & { currentTarget: HTMLInputElement | HTMLTextAreaElement };
  const shared = {
    "aria-label": label,
    "aria-invalid": draft?.fault ? true : undefined,
    value: draft?.text ?? value,
    readOnly: disabled,
    placeholder,
    onInput(event: Typing) {
      begun.current ??= { value, save };
      setDraft({ text: event.currentTarget.value });
    },
    onBlur: (event: Typing) => commit(event.currentTarget.value),
    onKeyDown(event: Typing & KeyboardEvent) {
      if (event.key === "Enter" && (kind !== "long" || event.ctrlKey)) commit(event.currentTarget.value);
      if (event.key === "Escape" && begun.current) {
        event.preventDefault();
        begun.current = null;
        setDraft(null);
      }
    },
  };
  // A date may also be words, such as "2027 Q3".
  const isDate = kind === "date" && /^(\d{4}-\d\d-\d\d)?$/.test(value) && !(disabled && !value);
  return (
    <>
      {kind === "long" ? (
        <textarea {...shared} rows={1} />
      ) : isDate ? (
        <input {...shared} type="date" class={shared.value ? "" : "blank"} />
      ) : (
        <input {...shared} type="text" class={kind === "number" ? "number" : ""} />
      )}
      {draft?.fault && (
        <small class="fault" role="alert">
          {draft.fault}
        </small>
      )}
    </>
  );
}
