export const createItems = (length) => Array.from({ length }, (_, i) => i);
