import { expect, test } from "vitest";
import { fitSync } from "../../../../src/index.ts";

// Model-labelled. Each has three texts about a card and three about delivery, then a new text about each, in which
// the telling word is inflected, compounded or set among others with no space.
test.each([
  [
    "German",
    "Meine Karte ist weg|Die Karte geht nicht|Karte bitte sperren",
    "Meine Lieferung ist weg|Die Lieferung kommt nicht|Lieferung bitte ändern",
    "KREDITKARTEN|Teillieferungen",
  ],
  [
    "Finnish",
    "Korttini on hukassa|Kortti ei toimi|Sulje kortti heti",
    "Pakettini on hukassa|Paketti ei tullut|Lähetä paketti heti",
    "Ongelma kortissa|Ongelma paketissa",
  ],
  [
    "Turkish",
    "Kartım kayıp|Kart çalışmıyor|Kartı iptal et",
    "Siparişim kayıp|Sipariş gelmedi|Siparişi iptal et",
    "KARTLARIM NEREDE|SİPARİŞLERİM NEREDE",
  ],
  [
    "Russian",
    "Где моя карта|Карта не работает|Заблокируйте карту",
    "Где моя посылка|Посылка не пришла|Отправьте посылку",
    "Что с картой|Что с посылкой",
  ],
  [
    "Arabic",
    "أين بطاقتي|البطاقة لا تعمل|أوقف البطاقة",
    "أين شحنتي|الشحنة لم تصل|أرسل الشحنة",
    "مشكلة بالبطاقات|مشكلة بالشحنات",
  ],
  [
    "Hindi",
    "मेरा कार्ड कहाँ है|कार्ड नहीं चला|कार्ड बंद करो",
    "मेरा पार्सल कहाँ है|पार्सल नहीं आया|पार्सल जल्दी भेजो",
    "कार्डों की समस्या|पार्सलों की समस्या",
  ],
  [
    "Thai",
    "บัตรของฉันหาย|ใช้บัตรไม่ได้|ช่วยอายัดบัตร",
    "พัสดุของฉันหาย|ยังไม่ได้พัสดุ|ช่วยส่งพัสดุ",
    "มีปัญหาเรื่องบัตรครับ|มีปัญหาเรื่องพัสดุครับ",
  ],
  [
    "Chinese",
    "我的银行卡丢了|银行卡不能用|请冻结银行卡",
    "我的快递丢了|快递还没到|请尽快发快递",
    "想问银行卡的事|想问快递的事",
  ],
  [
    "Japanese",
    "カードをなくした|カードが使えない|カードを止めて",
    "荷物をなくした|荷物が届かない|荷物を送って",
    "ｸﾚｼﾞｯﾄｶｰﾄﾞの件です|お荷物の件です",
  ],
  [
    "Korean",
    "카드를 잃어버렸어요|카드가 안 돼요|카드 정지해 주세요",
    "택배를 잃어버렸어요|택배가 안 와요|택배 보내 주세요",
    "신용카드는 어디에|제택배는 어디에",
  ],
])("%s", (_, cards, deliveries, fresh) => {
  const rows = Object.entries({ card: cards, delivery: deliveries }).flatMap(([label, texts]) =>
    texts.split("|").map((message) => ({ message, label })),
  );
  const model = fitSync(rows, { label: "label", text: ["message"] });
  expect(model.predict({ message: fresh.split("|") })).toEqual(["card", "delivery"]);
});
