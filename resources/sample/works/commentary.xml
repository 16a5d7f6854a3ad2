<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
<teiHeader><fileDesc>
<titleStmt><title>Комментарий</title></titleStmt>
<publicationStmt><p/></publicationStmt><sourceDesc><p/></sourceDesc>
</fileDesc></teiHeader>
<text xml:lang="ru">
<body>
<div xml:id="commentary" type="commentary">
<pb n="21"/>
<head>Комментарий</head>
<p>Комментарий, как и сам альманах, вымышлен.</p>
<note xml:id="c1" n="1" type="editor"><hi rend="italic">Lux manet, navis transit</hi> — «Свет остаётся, корабль проходит» (<hi rend="italic">лат.</hi>).</note>
<note xml:id="c2" n="2" type="editor"><hi rend="italic">Старый сторожъ</hi> — тот же Евсей, что зажигает огонь в конце «Переправы» (см. <ref target="PRISTAN#page=9">с. 9</ref>).</note>
<note xml:id="c3" n="3" type="editor">В рукописи за этим стихом начата и зачёркнута третья строфа.<note type="comment">Сверить с рукописью ещё раз. Это рабочая помета: в издание она не попадёт.</note></note>
<note xml:id="c4" n="4" type="editor">Числа в <ref target="PRISTAN/pereprava#vedomost">ведомости</ref> сходятся, если считать, что против ветра паром идёт в <formula notation="TeX">\frac{7}{4}</formula> раза дольше.</note>
<div type="commentary">
<head><ref target="PRISTAN/parohod">Послѣдній пароходъ</ref></head>
<note xml:id="n-raspisanye" type="editor" n="6" target="PRISTAN/parohod#c-raspisanye"><term type="lemma">расписанье</term> Его не снимали до весны, и всю зиму пароход <hi rend="italic">по расписанию</hi> отходил в полдень.</note>
</div>
</div>
</body>
</text>
</TEI>
