/** A long file of environment variables, of which a few hold a made-up password. */
function generate({ int, word, name, some, sentence }) {
  const login = () => (int(0, 999) === 0 ? `${word()}:${name()}${int(100, 999)}@` : '');
  const setting = (at) =>
    `# ${sentence()}\n${word().toUpperCase()}_URL_${at}=https://${login()}${word()}.example.com/${word()}`;
  return `${some(200, 800, setting)}\n`;
}

export default { extension: 'env', generate };
