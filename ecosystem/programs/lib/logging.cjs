const winston = require('winston');

exports.configureLogging = function ({ service }) {
  winston.addColors({ audit: 'magenta', notice: 'cyan' });
  winston.loggers.add('app', {
    levels: { error: 0, audit: 1, notice: 2, info: 3 },
    format: winston.format.combine(
      winston.format.label({ label: service }),
      winston.format.colorize(),
      winston.format.printf(({ label, level, message }) => `[${label}] ${level}: ${message}`),
    ),
  });
};
