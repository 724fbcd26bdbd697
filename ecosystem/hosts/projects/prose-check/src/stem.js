const SUFFIXES = ['ing', 'ed', 'es', 's', 'e'];

const stems = new Map();

function stripSuffix(word) {
  const suffix = SUFFIXES.find((each) => word.length > each.length + 2 && word.endsWith(each));
  return suffix ? word.slice(0, -suffix.length) : word;
}

export function stemOf(word) {
  let stem = stems.get(word);
  if (stem === undefined) {
    stem = stripSuffix(word.toLowerCase());
    stems.set(word, stem);
  }
  return stem;
}
