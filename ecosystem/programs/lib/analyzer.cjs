const Sentiment = require('sentiment');

let analyzer;

exports.getAnalyzer = function getAnalyzer() {
  if (!analyzer) {
    analyzer = new Sentiment();
    analyzer.registerLanguage('fr', {
      labels: { délicieux: 3, aimable: 2, lent: -2, froid: -1, affreux: -4 },
    });
  }
  return analyzer;
};
