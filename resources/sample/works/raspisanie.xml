<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
<teiHeader><fileDesc>
<titleStmt><title>Расписаніе</title></titleStmt>
<publicationStmt><p/></publicationStmt><sourceDesc><p/></sourceDesc>
</fileDesc></teiHeader>
<text xml:lang="ru">
<body>
<pb n="15"/>
<head>Расписаніе</head>
<head type="sub">Сцена въ одномъ явленіи</head>
<castList>
<head>Лица</head>
<castItem><role xml:id="kassir">Кассиръ</role>, <roleDesc>человѣкъ точный</roleDesc>.</castItem>
<castItem><role xml:id="dama">Дама</role> <roleDesc>съ картонкой</roleDesc>.</castItem>
</castList>
<div xml:id="scene1" type="scene">
<head>Явленіе первое и послѣднее</head>
<stage>Пристань. Окошко кассы закрыто. Дама стучитъ въ него зонтикомъ.</stage>
<sp who="#dama">
<speaker>Дама</speaker>
<p>Скажите, когда отходитъ пятичасовой?</p>
</sp>
<sp who="#kassir">
<speaker>Кассиръ</speaker>
<p><stage>(не открывая)</stage> Въ половинѣ седьмого.</p>
</sp>
<sp who="#dama">
<speaker>Дама</speaker>
<p>Отчего же онъ называется пятичасовымъ?</p>
</sp>
<pb n="16"/>
<sp who="#kassir">
<speaker>Кассиръ</speaker>
<p>Оттого, сударыня, что онъ пять часовъ идетъ. Спросите у <persName ref="PRISTAN/names#lukich">Лукича</persName>.</p>
</sp>
<stage>Дама садится на картонку. Занавѣсъ.</stage>
</div>
</body>
</text>
</TEI>
