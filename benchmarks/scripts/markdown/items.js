const section = (page, part) => `## Part ${part} of page ${page}

Some *text* with a [link](https://example.com/${page}) and \`code\` -- and "quotes" at example.org.

- one
- two **${part}**

| page | part |
| ---- | ---- |
| ${page} | ${part} |
`;

export const createItems = (length) =>
  Array.from({ length }, (_, page) =>
    Array.from({ length: 22 }, (_, part) => section(page, part)).join('\n'),
  );
