<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
<teiHeader><fileDesc>
<titleStmt><title>Письмо къ издателю</title></titleStmt>
<publicationStmt><p/></publicationStmt><sourceDesc><p/></sourceDesc>
</fileDesc></teiHeader>
<text xml:lang="ru">
<body>
<div xml:id="letter" type="letter">
<pb n="12"/>
<head>Письмо къ издателю</head>
<opener><dateline>Верхнеозерскъ, <date when="1912-01-09">9 января 1912</date></dateline> <salute>Милостивый государь!</salute></opener>
<p>Вы просите сократить мой разсказъ на одну страницу. Я перечелъ его трижды и нашелъ, что лишняго въ немъ только озеро; но безъ озера <persName ref="PRISTAN/names#lukich">Лукичу</persName> некуда будетъ плыть.</p>
<p>Посему оставляю все какъ есть и прилагаю, въ утѣшеніе, двѣ строки:</p>
<l>Короче можно разсказать,</l>
<l>Да нечего тогда читать.</l>
<closer><salute>Примите увѣреніе и проч.</salute> <signed>Ѳ. Тишайшій</signed></closer>
</div>
</body>
</text>
</TEI>
