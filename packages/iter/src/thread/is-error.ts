/** Whether `value` is an Error, of any realm. An error crosses even if some part of it cannot. */
export const isError = (value: unknown): boolean =>
  value instanceof Error || Object.prototype.toString.call(value) === '[object Error]';
