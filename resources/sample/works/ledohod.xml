<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
<teiHeader><fileDesc>
<titleStmt><title>Ледоходъ</title></titleStmt>
<publicationStmt><p/></publicationStmt>
<sourceDesc><listWit>
<witness xml:id="A">Альманах, 1912</witness>
<witness xml:id="R">Рукопись</witness>
</listWit></sourceDesc>
</fileDesc></teiHeader>
<text xml:lang="ru">
<body>
<div xml:id="ledohod" type="poem">
<pb n="4"/>
<head>Ледоходъ</head>
<lg>
<l>Всю ночь рѣка ломала двери,</l>
<l>Всю ночь <app><lem wit="#A">гудѣла</lem><rdg wit="#R">стонала</rdg></app> подъ мостомъ,</l>
<l>И люди, вѣря и не вѣря,</l>
<l>Стояли на яру́ крутомъ.</l>
</lg>
<lg>
<l>А утромъ плыли мимо сада</l>
<l>Дорога, прорубь и плетень —</l>
<l>Все, что зимою было надо,</l>
<l>Что стало лишнимъ въ первый день.<ref type="note" target="PRISTAN/commentary#c3">3</ref></l>
</lg>
<closer><dateline><placeName key="Верхнеозерск">Верхнеозерскъ</placeName>, <date when="1911-04">апрѣль 1911</date></dateline></closer>
</div>
</body>
</text>
</TEI>
