<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
<teiHeader><fileDesc>
<titleStmt><title>Послѣдній пароходъ</title></titleStmt>
<publicationStmt><p/></publicationStmt>
<sourceDesc><listWit>
<witness xml:id="A" n="Альм.">Альманах «Поздняя пристань», 1912, с. 6</witness>
<witness xml:id="R" n="Авт.">Автограф в тетради 1911 года, с поправками</witness>
</listWit></sourceDesc>
</fileDesc></teiHeader>
<text xml:lang="ru">
<body>
<div xml:id="parohod" type="poem">
<pb n="6"/>
<head>Послѣдній пароходъ</head>
<lg>
<l>Ушелъ послѣдній пароходъ,</l>
<l>И сходни <app><lem>убраны</lem><rdg wit="#R">подняты</rdg></app> до мая.</l>
<l>У свай звенитъ <app><lem>непрочный</lem><rdg wit="#R"><subst><del>прозрачный</del><add place="above">осенній</add></subst></rdg></app> ледъ,</l>
<l>Ничьихъ огней не отражая.</l>
</lg>
<lg>
<l>На кассѣ ставень<app><lem>,</lem><rdg wit="#R"> —</rdg></app> а надъ нимъ</l>
<l>Еще бѣлѣетъ <ref xml:id="c-raspisanye" type="commentary" target="PRISTAN/commentary#n-raspisanye">расписанье</ref>,</l>
<app><lem>
<l>И долгій пароходный дымъ</l>
<l>Надъ плесомъ медлитъ на прощанье.</l>
</lem><rdg wit="#R">
<l>И тянется за мысомъ дымъ,</l>
<l>Какъ запоздалое прощанье.</l>
</rdg></app>
</lg>
<lg>
<l>А я стою, платокъ въ рукѣ,</l>
<l>Хоть никого не провожала,</l>
<l>И слышу: гдѣ-то вдалекѣ</l>
<l>Отходитъ лѣто отъ причала.</l>
</lg>
<closer><dateline><date when="1911-10">Октябрь 1911</date></dateline></closer>
</div>
</body>
</text>
</TEI>
