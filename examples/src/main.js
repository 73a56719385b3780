import { removeDead } from "./enemies.js";
import { Signal } from "./events.js";
import { scoresByPlayer } from "./scores.js";
import { updateSparks } from "./sparks.js";

function expect(what, actual, wanted) {
  console.log(actual === wanted ? `ok     ${what}: ${actual}` : `WRONG  ${what}: ${actual}, not ${wanted}`);
}

const sparks = [{ life: 1 }, { life: 1 }, { life: 5 }];
updateSparks(sparks);
expect("sparks alight", sparks.length, 1);

const enemies = [{ health: 0 }, { health: 0 }, { health: 9 }];
removeDead(enemies);
expect("enemies left", enemies.length, 1);

const gameOver = new Signal();
let told = 0;
gameOver.once(() => told++);
gameOver.on(() => told++);
gameOver.emit();
expect("listeners told", told, 2);

const scores = scoresByPlayer([
  { player: "red", score: 3 },
  { player: "red", score: 4 },
]);
expect("red's rounds", scores.get("red").length, 2);
