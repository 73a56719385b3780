/** The packages that stand for a large repository: 4,040 files and 650,000 lines. Each has the folders that are read. */
export const corpus = {
  "three@0.160.0": ["src"],
  "phaser@3.70.0": ["src"],
  "webpack@5.89.0": ["lib"],
  "rxjs@7.8.1": ["src"],
  "mongoose@8.0.0": ["lib"],
  "maplibre-gl@4.0.0": ["src"],
  "matrix-js-sdk@30.0.0": ["src"],
};
