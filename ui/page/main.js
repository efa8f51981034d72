import { get } from "./api.js";
import { app } from "./app.js";
import { setUpStage } from "./floor/stage.js";
import { setUpGantt } from "./gantt.js";
import { addIcons } from "./icons.js";
import { report, setUpNotes } from "./notes.js";
import { setUpSide } from "./panels/side.js";
import { setUpTiles } from "./panels/tiles.js";
import { setUpWhatIf } from "./panels/what-if.js";
import { openAddress } from "./session.js";
import { setUpStudy } from "./study/dialog.js";
import { setUpTheme } from "./theme.js";
import { setUpToolbar } from "./toolbar.js";
import { setUpTransport } from "./transport.js";
import { setUpUpload } from "./upload.js";

setUpTheme();
addIcons();
setUpNotes();
try {
  app.choices = await get("choices");
  setUpToolbar();
  setUpUpload();
  setUpTransport();
  setUpTiles();
  setUpStage();
  setUpGantt();
  setUpSide();
  setUpWhatIf();
  setUpStudy();
  addEventListener("popstate", openAddress);
  await openAddress();
} catch (error) {
  report(error);
}
