#include "daemon/panel/screens/phrases.hpp"

namespace sterild::screens {
namespace {

constexpr Phrases english{
    .ready = U"Ready",
    .starting = U"Starting",
    .uv_on = U"UV-C IS ON!|UV-C ON!",
    .paused = U"Paused",
    .door_open = U"Door open|Open",
    .done = U"Done",
    .not_finished = U"NOT FINISHED|NOT DONE",
    .service_stopped = U"Service stopped|Offline",
    .uv_may_be_on = U"UV MAY BE ON!|UV ON?!",
    .uv_not_yet_off = U"UV NOT YET OFF|UV ON?",
    .uv_in = U"UV-C starts in|UV-C in",
    .not_safe = U"Not safe",
    .wait = U"Wait",
    .keep_door_closed = U"Keep the door closed|Keep door closed|Keep it closed",
    .close_door = U"Close the door|Close it",
    .press_start = U"Press START",
    .uv_off = U"UV is off|UV off",
    .run_again = U"Run the cycle again|Run it again",
    .cut_power = U"Cut the lamp's power|Cut the power|Unplug!",
    .hold_start = U"Hold START to clear|Hold START|Hold key",
    .run_ack = U"Run: sterilctl ack|sterilctl ack|Send ack",
    .touch_clear = U"Touch CLEAR",
    .stand_clear = U"Stand clear!|Keep out",
    .make_safe = U"Make it safe|Check it",
    .open_door_once = U"Open and close door|Open door first|Open the door|Open it",
    .armed = U"Remote armed|Armed",
    .faults = {{
        {U"FAULT: relay|FAULT", U"Check the relay line|Check the relay|Relay"},
        {U"FAULT: door switch|FAULT: door|FAULT", U"Check the door wiring|Check its wiring|Fix door"},
        {U"FAULT", U"Make it safe|Guard"},
        {U"FAULT: heartbeat|FAULT", U"Check heartbeat line|Check its line|See log"},
        {U"FAULT: state lost|FAULT: storage|FAULT", U"Check the SD card|SD card"},
        {U"FAULT: lamp dark|FAULT", U"Check the lamp|Lamp"},
    }},
    .of = U" of ",
    .estimated = U" est.",
    .buttons = {U"PROGRAM", U"START", U"PAUSE", U"STOP", U"CLEAR"},
};

constexpr Phrases indonesian{
    .ready = U"Siap",
    .starting = U"Memulai",
    .uv_on = U"UV-C MENYALA!|UV NYALA!|UV NYALA",
    .paused = U"Dijeda",
    .door_open = U"Pintu terbuka|Terbuka",
    .done = U"Selesai",
    .not_finished = U"BELUM SELESAI|TERPUTUS",
    .service_stopped = U"Layanan berhenti|Nonaktif",
    .uv_may_be_on = U"UV MUNGKIN MENYALA!|AWAS UV MENYALA!|AWAS UV!",
    .uv_not_yet_off = U"UV BELUM PADAM|AWAS UV",
    .uv_in = U"UV-C nyala dalam|UV-C dalam|UV dalam",
    .not_safe = U"Tidak aman|Tak aman",
    .wait = U"Tunggu",
    .keep_door_closed = U"Jangan buka pintu|Jangan dibuka",
    .close_door = U"Tutup pintu|Tutup",
    .press_start = U"Tekan START",
    .uv_off = U"UV padam",
    .run_again = U"Ulangi siklus",
    .cut_power = U"Putuskan daya lampu|Putuskan daya|Cabut!",
    .hold_start = U"Tahan tombol START|Tahan START|Tahan",
    .run_ack = U"Ketik sterilctl ack|sterilctl ack|Beri ack",
    .touch_clear = U"Sentuh HAPUS",
    .stand_clear = U"Harap menjauh!|Menjauh!",
    .make_safe = U"Amankan dulu|Amankan",
    .open_door_once = U"Buka dan tutup pintu|Buka pintu dulu|Buka pintu|Buka",
    .armed = U"Siaga remote|Siaga",
    .faults = {{
        {U"GANGGUAN: relai|GANGGUAN", U"Periksa jalur relai|Periksa relai|Relai"},
        {U"GANGGUAN: pintu|GANGGUAN", U"Periksa kabel pintu|Periksa kabel|Pintu"},
        {U"GANGGUAN", U"Amankan dulu|Pengaman"},
        {U"GANGGUAN: detak|GANGGUAN", U"Periksa jalur detak|Periksa jalur|Cek log"},
        {U"GANGGUAN: memori|GANGGUAN", U"Periksa kartu SD|Kartu SD"},
        {U"GANGGUAN: lampu|GANGGUAN", U"Periksa lampu|Lampu"},
    }},
    .of = U" dari ",
    .estimated = U" kira",
    .buttons = {U"PROGRAM", U"START", U"JEDA", U"STOP", U"HAPUS"},
};

// The Russian is in capitals, because eleven of them look like Latin letters. A module with no Cyrillic ROM can draw
// only eight other letters at once.
constexpr Phrases russian{
    .ready = U"ОЖИДАНИЕ",
    .starting = U"ЗАПУСК",
    .uv_on = U"УФ ВКЛЮЧЁН!|ГОРИТ УФ!|УФ ВКЛ!",
    .paused = U"ПАУЗА",
    .door_open = U"ДВЕРЬ ОТКРЫТА|ОТКРЫТО",
    .done = U"ЗАВЕРШЕНО|ГОТОВО",
    .not_finished = U"НЕ ЗАВЕРШЕНО|ПРЕРВАНО",
    .service_stopped = U"СЕРВИС ОСТАНОВЛЕН|СЕРВИС ВЫКЛЮЧЕН|ВЫКЛЮЧЕН",
    .uv_may_be_on = U"УФ МОЖЕТ ГОРЕТЬ!|УФ ВКЛ?!",
    .uv_not_yet_off = U"УФ НЕ ПОГАС|УФ ВКЛ?",
    .uv_in = U"УФ ЧЕРЕЗ",
    .not_safe = U"ЗАЩИТА",
    .wait = U"ЖДИТЕ",
    .keep_door_closed = U"НЕ ОТКРЫВАЙТЕ ДВЕРЬ|НЕ ОТКРЫВАТЬ",
    .close_door = U"ЗАКРОЙТЕ ДВЕРЬ|ЗАКРОЙТЕ",
    .press_start = U"НАЖМИТЕ СТАРТ",
    .uv_off = U"УФ ВЫКЛЮЧЕН|УФ ВЫКЛ",
    .run_again = U"ПОВТОРИТЕ ЦИКЛ",
    .cut_power = U"ОБЕСТОЧЬТЕ!|ОПАСНО!",
    .hold_start = U"ДЕРЖИТЕ СТАРТ|ДЕРЖИТЕ",
    .run_ack = U"sterilctl ack|ack",
    .touch_clear = U"НАЖМИТЕ СБРОС",
    .stand_clear = U"ОТОЙДИТЕ!|ОПАСНО!",
    .make_safe = U"ПРОВЕРЬТЕ ЗАЩИТУ|ЗАЩИТА",
    .open_door_once = U"ОТКРОЙТЕ ДВЕРЬ|ОТКРОЙТЕ",
    .armed = U"СТАРТ ПО СЕТИ|ПО СЕТИ",
    .faults = {{
        {U"СБОЙ РЕЛЕ|СБОЙ", U"ПРОВЕРЬТЕ РЕЛЕ|РЕЛЕ"},
        {U"СБОЙ ДАТЧИКА ДВЕРИ|СБОЙ ДВЕРИ|СБОЙ", U"ПРОВЕРЬТЕ ПРОВОД|ДВЕРЬ"},
        {U"СБОЙ", U"ПРОВЕРЬТЕ ЗАЩИТУ|ЗАЩИТА"},
        {U"СБОЙ HEARTBEAT|СБОЙ", U"ПРОВЕРЬТЕ ЛИНИЮ|СМ. ЛОГ"},
        {U"СБОЙ ПАМЯТИ|СБОЙ", U"ПРОВЕРЬТЕ SD-КАРТУ|SD-КАРТА"},
        {U"СБОЙ ЛАМПЫ|СБОЙ", U"ПРОВЕРЬТЕ ЛАМПУ|ЛАМПА"},
    }},
    .of = U" ИЗ ",
    .estimated = U" РАСЧ.",
    .buttons = {U"РЕЖИМ", U"СТАРТ", U"ПАУЗА", U"СТОП", U"СБРОС"},
};

}  // namespace

const Phrases& phrases(settings::Language language) {
  switch (language) {
    case settings::Language::id: return indonesian;
    case settings::Language::ru: return russian;
    case settings::Language::en: break;
  }
  return english;
}

}  // namespace sterild::screens
