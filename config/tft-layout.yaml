# What the touch TFT shows, and where. The module draws only items stored in its flash, so this file is both the plan
# from which `sterilctl tft kit` writes those items and the map by which the daemon calls them up. It is built in; name
# an edited copy with a display's `layout` key. See docs/touch-screen.md.
#
# command   the code that draws the item         item          its number in the flash, in decimal
# box       [x, y, width, height]                font, scale   a cell's height, 24 or 32, and 1 to 4 times that
#
# A field that has states takes an item and colours for each.
version: 1

fields:
  background: {command: 80h, item: 0, box: [0, 0, 800, 480], colour: &card "#18222F", background: &page "#0D141D"}

  banner:
    command: 80h
    box: [0, 0, 800, 88]
    calm: {item: 1, background: &calm "#1E3A5F"}
    done: {item: 2, background: &done "#157347"}
    uv: {item: 3, background: &uv "#6D28D9"}
    unfinished: {item: 4, background: &unfinished "#B45309"}
    fault: {item: 5, background: &fault "#C81E26"}
  heading:
    command: C0h
    box: [96, 12, 608, 64]
    scale: 2
    calm: {item: 0, background: *calm}
    done: {item: 1, background: *done}
    uv: {item: 2, background: *uv}
    unfinished: {item: 3, background: *unfinished}
    fault: {item: 4, background: *fault}

  lamp:
    command: 80h
    box: [44, 118, 96, 96]
    background: *card
    off: {item: 6, colour: "#526174"}
    on: {item: 7, colour: "#C4A1FF"}
  door:
    command: 80h
    box: [660, 118, 96, 96]
    background: *card
    closed: {item: 8, colour: "#4ADE80"}
    open: {item: 9, colour: "#FBBF24"}
    none: {item: 10, colour: *card}

  clock: {command: C0h, item: 5, box: [184, 118, 432, 96], scale: 3, background: *card}
  progress: {command: B0h, item: 0, box: [44, 226, 712, 16], colour: "#A78BFA", background: "#2B3A4D"}
  detail: {command: C0h, item: 6, box: [40, 256, 720, 32], colour: "#E2E8F0", background: *card}
  advice: {command: C1h, item: 0, box: [40, 300, 720, 24], font: 24, colour: "#9FB2C8", background: *card}

# `area` feels the touch. `face` and `label` show whether the button can be used now.
buttons:
  program:
    area: {command: A2h, item: 0, box: [16, 356, 144, 108]}
    face:
      command: 80h
      box: [16, 356, 144, 108]
      background: *page
      disabled: {item: 11, colour: &idle "#161E29"}
      enabled: {item: 12, colour: &program "#33485F"}
    label:
      command: C1h
      box: [22, 428, 132, 24]
      font: 24
      disabled: {item: 1, colour: &grey "#4A586A", background: *idle}
      enabled: {item: 2, background: *program}
  start:
    area: {command: A2h, item: 1, box: [172, 356, 144, 108]}
    face:
      command: 80h
      box: [172, 356, 144, 108]
      background: *page
      disabled: {item: 13, colour: *idle}
      enabled: {item: 14, colour: &start "#178A4C"}
    label:
      command: C1h
      box: [178, 428, 132, 24]
      font: 24
      disabled: {item: 3, colour: *grey, background: *idle}
      enabled: {item: 4, background: *start}
  pause:
    area: {command: A2h, item: 2, box: [328, 356, 144, 108]}
    face:
      command: 80h
      box: [328, 356, 144, 108]
      background: *page
      disabled: {item: 15, colour: *idle}
      enabled: {item: 16, colour: &pause "#B7791F"}
    label:
      command: C1h
      box: [334, 428, 132, 24]
      font: 24
      disabled: {item: 5, colour: *grey, background: *idle}
      enabled: {item: 6, background: *pause}
  stop:
    area: {command: A2h, item: 3, box: [484, 356, 144, 108]}
    face:
      command: 80h
      box: [484, 356, 144, 108]
      background: *page
      disabled: {item: 17, colour: *idle}
      enabled: {item: 18, colour: &stop "#C62F35"}
    label:
      command: C1h
      box: [490, 428, 132, 24]
      font: 24
      disabled: {item: 7, colour: *grey, background: *idle}
      enabled: {item: 8, background: *stop}
  ack:
    area: {command: A2h, item: 4, box: [640, 356, 144, 108]}
    face:
      command: 80h
      box: [640, 356, 144, 108]
      background: *page
      disabled: {item: 19, colour: *idle}
      enabled: {item: 20, colour: &ack "#33485F"}
    label:
      command: C1h
      box: [646, 428, 132, 24]
      font: 24
      disabled: {item: 9, colour: *grey, background: *idle}
      enabled: {item: 10, background: *ack}
