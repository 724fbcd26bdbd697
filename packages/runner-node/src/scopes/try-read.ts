/** A variable of a scope, or an export of a module. Undefined if it is not initialised yet, and so throws. */
export function tryRead(holder: object, key: PropertyKey): unknown {
  try {
    return holder[key as keyof object];
  } catch {
    return undefined;
  }
}
