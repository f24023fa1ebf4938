// The gateway makes phrases.js from the PO files. Each language has a phrase for each code, in the same order.
export const codes: string[];
export const languages: Record<string, string[]>;
