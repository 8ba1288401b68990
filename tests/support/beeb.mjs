// Runs steps on one of jsbeeb's machines, and prints what each gave. beeb.py is the way to use it.
import { Buffer } from "node:buffer";
import console from "node:console";
import fs from "node:fs";
import process from "node:process";
import { pathToFileURL } from "node:url";

const SHIFT = 16;
const { jsbeeb, model, image, steps, seconds } = JSON.parse(fs.readFileSync(0, "utf8"));
const load = (path) => import(pathToFileURL(`${jsbeeb}/${path}`));
console.log = () => {}; // jsbeeb says what it is doing

(await load("src/utils.js")).setNodeBasePath(jsbeeb);
const machine = new (await load("tests/test-machine.js")).TestMachine(model);
const { processor } = machine;

async function insert() {
    const bytes = new Uint8Array(fs.readFileSync(image));
    if (image.endsWith(".uef")) {
        processor.acia.setTape(await (await load("src/tapes.js")).loadTapeFromData(image, bytes));
    } else {
        processor.fdc.loadDisc(0, (await load("src/fdc.js")).discFor(processor.fdc, image, bytes));
    }
}

async function textUntilPrompt() {
    const ending = await machine.runUntilInput(seconds).then(() => "", () => "[no prompt]");
    return machine.drainText({ raw: true }) + ending;
}

async function run(step) {
    if (step.memory) {
        const [address, length] = step.memory;
        return Buffer.from(Array.from({ length }, (_, i) => machine.readbyte(address + i))).toString("hex");
    }
    if (step.boot) {
        machine.keyDown(SHIFT);
        machine.reset(false);
        await machine.runFor(1_000_000);
        machine.keyUp(SHIFT);
    } else {
        await machine.type(step);
    }
    return textUntilPrompt();
}

await machine.initialise();
await insert();
await machine.runUntilInput();
machine.startCapture();
const results = [];
for (const step of steps) results.push(await run(step));
process.stdout.write(JSON.stringify(results));
