/** What the visitor has set up, as it is kept over a reload and carried by a link. */

/** The values of the form's fields, by id. */
export type Fields = Record<string, string>;

export interface Shared {
  /** Absent for a generated model, which its fields describe. */
  text?: string;
  fields: Fields;
}

export interface Session {
  fields: Fields;
  /** The visitor's texts, by their entries in the list of models. */
  texts: Fields;
}

const KEY = "dikin-playground";

/** Stored and linked data may be anything. This keeps only the strings of a record. */
export function stringsOf(value: unknown): Fields {
  return Object.fromEntries(
    Object.entries(Object(value)).filter(([, entry]) => typeof entry === "string"),
  ) as Fields;
}

export function loadSession(): Session {
  try {
    const { fields, texts } = JSON.parse(localStorage.getItem(KEY) ?? "{}");
    return { fields: stringsOf(fields), texts: stringsOf(texts) };
  } catch {
    return { fields: {}, texts: {} };
  }
}

/** False if the browser refuses: storage may be full, or turned off. */
export function saveSession(session: Session): boolean {
  try {
    localStorage.setItem(KEY, JSON.stringify(session));
    return true;
  } catch {
    return false;
  }
}

type Field = HTMLInputElement | HTMLSelectElement;

const fieldsIn = (parent: Element): Field[] => [...parent.querySelectorAll<Field>("[data-kept]")];
const isCheckbox = (field: Field): field is HTMLInputElement => field.type === "checkbox";

/** Of the fields marked `data-kept`. */
export function readFields(parent: Element): Fields {
  return Object.fromEntries(
    fieldsIn(parent).map((field) => [field.id, isCheckbox(field) ? String(field.checked) : field.value]),
  );
}

/** A value that its field would not accept is left out. */
export function writeFields(parent: Element, values: Fields): void {
  for (const field of fieldsIn(parent)) {
    const [before, value] = [field.value, values[field.id]];
    if (value === undefined) continue;
    if (isCheckbox(field)) field.checked = value === "true";
    else field.value = value;
    if (!isCheckbox(field) && (field.value !== value || field.matches(":invalid, :has(:checked:disabled)")))
      field.value = before;
  }
}
