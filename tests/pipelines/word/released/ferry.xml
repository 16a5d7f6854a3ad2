<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
<teiHeader><fileDesc>
<titleStmt><title>Переправа</title></titleStmt>
<publicationStmt><p/></publicationStmt><sourceDesc><p/></sourceDesc>
</fileDesc></teiHeader>
<text xml:lang="ru">
<body>
<div xml:id="one" type='chapter'>
<pb n="7" facs="7.png"/>
<head>Глава первая</head>
<p xml:id="p1">Паромъ<note xml:id="n1" place="foot" n="*">Онъ ходилъ <hi rend="bold">дважды</hi>.</note> уже <hi rend="italic">тихо отчалилъ</hi>, и <persName ref="B/i#k">Кузьма</persName> за<pb n="8" break="no"/>снулъ.</p>
<!-- сверено -->
<p xml:id="p2">Вода &amp; вѣтеръ
   <choice><sic>шумѣлъ</sic><corr>шумѣли</corr></choice> всю <ref xml:id="r1" target="#p1">ночь</ref>.<fw place="top">Переправа</fw></p>
<p>Утромъ пришла лодка.</p>
<p>На <choice><orig>томъ</orig><reg>том</reg></choice> берегу <choice><abbr>г.</abbr><expan>господинъ</expan></choice> Беловъ <del>долго</del> <add>молча</add> ждалъ <app><lem>разсвѣта</lem><rdg wit="#a">утра</rdg></app> у <app><rdg wit="#a">костра</rdg><rdg wit="#b">огня</rdg></app><gap reason="illegible"/>.<index><term>берегъ</term></index></p>
<list><item n="1">Весло</item><item n="2">Багоръ</item></list>
<figure><graphic url="boat.png"/><head>Лодка</head><figDesc>Рисунокъ перомъ</figDesc></figure>
<lg xml:id="s1">
<l>Рѣка несётъ зарю</l>
<l rend="indent1">Надъ соннымъ камышомъ</l>
</lg>
<lg>
<l>А я ещё смотрю</l>
<l>На дальній тихій домъ</l>
</lg>
<sp who="#p1">
<speaker>Перевозчикъ</speaker>
<p>Садись <stage>(зѣваетъ)</stage> ближе.</p>
<p>Дальше мелко.</p>
</sp>
<sp>
<speaker>Гость</speaker>
<p>Благодарю покорно.</p>
</sp>
<table>
<row role="label"><cell cols="2">Плата</cell></row>
<row><cell>Пѣшій</cell><cell/></row>
</table>
<p>Конецъ пути<note place="end" n="1"><p>Первое слово.</p><p>Второе<note place="foot" n="а">Глубже.</note>.</p></note>: <formula notation="TeX">x^2</formula>.</p>
</div>
</body>
</text>
</TEI>
