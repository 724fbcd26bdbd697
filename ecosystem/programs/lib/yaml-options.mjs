const SECONDS = { s: 1, m: 60, h: 3600 };

const duration = {
  tag: '!duration',
  resolve: (text) => Number.parseInt(text, 10) * SECONDS[text.at(-1)],
};

export const yamlOptions = { merge: true, customTags: [duration] };
