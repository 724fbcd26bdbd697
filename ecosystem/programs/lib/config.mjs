export default Object.freeze({
  prefix: process.env.PREFIX ?? 'app',
  limits: { max: Number(process.env.MAX ?? 10) },
});
