<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
<teiHeader><fileDesc>
<titleStmt><title>Переправа</title></titleStmt>
<publicationStmt><p/></publicationStmt><sourceDesc><p/></sourceDesc>
</fileDesc></teiHeader>
<text xml:lang="ru">
<body>
<pb n="7"/>
<head>Переправа</head>
<div xml:id="ch1" type="chapter">
<head>I</head>
<p>Паромъ ходилъ дважды въ день<note place="foot" n="*" type="author">По праздникамъ — единожды, и то не до того берега.</note>, и <persName ref="PRISTAN/names#lukich">Лукичъ</persName> гордился тѣмъ, что за девятнадцать лѣтъ ни разу не отчалилъ во́время. Пассажиры это знали и приходили съ запасомъ: кто съ рукодѣліемъ, кто съ самоваромъ.</p>
<p>Въ тотъ вечеръ на пристани ждалъ одинъ только человѣкъ — землемѣръ <persName ref="PRISTAN/names#shtral">Штраль</persName>, присланный изъ губерніи узнать, отчего озеро на картѣ вдвое у́же, чѣмъ на дѣлѣ.</p>
<p>— <foreign xml:lang="fr">C’est une erreur de la nature</foreign><note place="foot" n="1" type="editor">Это ошибка природы (<hi rend="italic">франц.</hi>).</note>, — сказалъ онъ, поглядѣвъ на воду, и записалъ это въ книжку. Лукичъ по-французски не понималъ, но согласился: съ казеннымъ человѣкомъ онъ согла<pb n="8" break="no"/>шался всегда, чтобы не задерживать отправленія.</p>
</div>
<div xml:id="ch2" type="chapter">
<head>II</head>
<p>На серединѣ озера землемѣръ развернулъ карту и объявилъ, что они уже <choice><sic>пріѣхлаи</sic><corr>пріѣхали</corr></choice>. Онъ показалъ и вѣдомость, гдѣ все было сосчитано:</p>
<table xml:id="vedomost">
<head>Ширина озера</head>
<row role="label"><cell>Кто мѣрилъ</cell><cell>Верстъ</cell></row>
<row><cell>Губернская чертежная</cell><cell>2</cell></row>
<row><cell>Лукичъ, въ тихую погоду</cell><cell>4</cell></row>
<row><cell>Онъ же, противъ вѣтра</cell><cell>7</cell></row>
</table>
<p>— Коли пріѣхали, такъ сходите, ваше благородіе, — сказалъ Лукичъ и <hi rend="italic">пересталъ грести</hi>.</p>
<pb n="9"/>
<p>Штраль долго смотрѣлъ за бортъ. Потомъ впереди, тамъ, гдѣ по картѣ значился сѣнокосъ, <persName ref="PRISTAN/names#evsey">Евсей</persName> зажегъ <ref target="PRISTAN/mayak">маякъ</ref>. Землемѣръ вздохнулъ, досталъ резинку и осторожно стеръ берегъ.<ref type="note" target="PRISTAN/commentary#c4">4</ref></p>
</div>
</body>
</text>
</TEI>
