/** Whether a name in the kernel's entries.txt is that of code. The others are constants in ROM. */
export const isFunction = (name: string) => !/(__C|__O|_revision)$/.test(name);
